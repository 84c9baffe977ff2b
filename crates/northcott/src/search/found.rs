//! The types of results.

use crate::field::{AffinePoint, Element, Point};

/// What a [`Search`](crate::Search) finds. No other type can implement it.
pub trait Found: sealed::FromCoordinates {}

impl Found for Point {}
impl Found for AffinePoint {}
impl Found for Element {}

mod sealed {
    use super::{AffinePoint, Element, Point};

    pub trait FromCoordinates: Sized + Send + 'static {
        fn from_coordinates(coordinates: Vec<Element>) -> Self;
    }

    impl FromCoordinates for Point {
        fn from_coordinates(coordinates: Vec<Element>) -> Self {
            Self::new(coordinates)
        }
    }

    impl FromCoordinates for AffinePoint {
        fn from_coordinates(coordinates: Vec<Element>) -> Self {
            Self(coordinates)
        }
    }

    impl FromCoordinates for Element {
        fn from_coordinates(mut coordinates: Vec<Element>) -> Self {
            coordinates.swap_remove(0)
        }
    }
}
