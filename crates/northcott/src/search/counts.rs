//! Counts, for one bound or several.

use super::plan::Summary;
use super::request::{Request, Target};
use crate::{Approximation, Bound, Error, Layout, Natural, RelativeBound, Result, estimate};

impl Request {
    /// Counting all up to each end is much faster than looking at each height.
    pub(super) fn count(&self) -> Result<Summary> {
        self.check(&Layout::default())?;
        let whole = Self { above: None, ..self.clone() };
        let Some(above) = self.above.as_ref().filter(|_| !whole.filters_results()) else { return self.summary() };
        let log = |bound: &Bound| bound.threshold(self.field.degree()).map(|threshold| threshold.log());
        let (low, summary) =
            (if log(above)? < log(&self.bound)? + 1e-6 { above } else { &self.bound }, whole.summary()?);
        let lower = Self { bound: low.clone(), ..whole }.summary()?.results;
        Ok(Summary { results: &summary.results - lower.min(summary.results.clone()), ..summary })
    }

    pub(super) fn counts(&self, bounds: &[Bound]) -> Result<Vec<(Natural, Option<Approximation>)>> {
        if matches!(self.target, Target::Coordinates) {
            return Err(Error::Input("coordinates take one bound".to_owned()));
        }
        let schanuel = estimate(&self.field, self.dimension(), RelativeBound::from(1), &self.method.rigour)?;
        let line = |bound: &Bound| {
            let count = Self { bound: bound.clone(), ..self.clone() }.count()?.results;
            let log_bound = bound.threshold(self.field.degree())?.log();
            let ratio = (log_bound >= 0.0).then(|| schanuel.ratio(&count, self.dimension(), log_bound));
            Ok((count, ratio))
        };
        bounds.iter().map(line).collect()
    }
}
