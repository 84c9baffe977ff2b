//! A job that has been checked, and handed to one algorithm.

use std::sync::atomic::AtomicBool;

use super::Method;
use super::request::{Request, Target};
use crate::engine::{self, Job};
use crate::kernel::Kernel;
use crate::output::Output;
use crate::schedule::{Deliver, Settings};
use crate::tuning::Tuning;
use crate::{Algorithm, Error, Monitor, Natural, Result, krumm};

/// The work that a run did.
#[derive(Default)]
pub(crate) struct Effort {
    pub(crate) search_space: Natural,
    pub(crate) tested: u64,
}

/// What a finished search reports about itself.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The number of results.
    pub results: Natural,
    /// The algorithm that ran, which is never [`Algorithm::Auto`].
    pub algorithm: Algorithm,
    /// The candidates from which the results were chosen. For the algorithms of Krumm's paper it is
    /// `Σ #C(a, B)^(N+1)` over the classes searched, which its Theorem 6.5 compares with the results.
    pub search_space: Natural,
    /// The candidates that were looked at, after symmetries had ruled out the others.
    pub tested: u64,
}

pub(super) struct Plan {
    pub(super) job: Job,
    threads: usize,
    monitor: Monitor,
    steps: Steps,
}

enum Steps {
    Engine(engine::Plan),
    Paper(krumm::Plan),
    Coordinates(krumm::Plan),
}

impl Plan {
    pub(super) fn new(request: &Request) -> Result<Self> {
        let Request { field, target, bound, method, conditions, .. } = request;
        let Method { algorithm, class, rigour, .. } = method;
        let mut job = Job::new(
            field,
            request.dimension(),
            bound.threshold(field.degree())?,
            Kernel::chosen()?,
            Tuning::default(),
        )?;
        job.is_integral = conditions.integral;
        let paper = |dimension| krumm::Plan::new(field, dimension, (&job.threshold, job.largest_norm), method);
        let steps = match target {
            Target::Coordinates => Steps::Coordinates(paper(None)?),
            _ if *algorithm == Algorithm::Formula => {
                let problem = "--algorithm formula counts all points for unit rank 0 or 1, with --count and no filter";
                return Err(Error::Input(format!("{problem}. Use the default, auto")));
            }
            _ if algorithm.is_engine() => Steps::Engine(engine::Plan::new(&job, *algorithm, class.as_ref(), rigour)?),
            _ => Steps::Paper(paper(Some(job.dimension))?),
        };
        if let Some(ideal) = class.as_ref().filter(|_| conditions.up_to_galois) {
            let is_stable = match &steps {
                Steps::Engine(plan) => plan.class_is_stable(&job, ideal)?,
                Steps::Paper(plan) | Steps::Coordinates(plan) => plan.class_is_stable(ideal)?,
            };
            if !is_stable {
                return Err(Error::Input(format!(
                    "an automorphism moves the class of {ideal}, so --up-to-galois cannot go with it"
                )));
            }
        }
        Ok(Self { job, threads: request.thread_count(), monitor: request.monitor.clone(), steps })
    }

    /// Lowers the number of threads to what memory allows with this output, or refuses the job.
    pub(super) fn fit(&mut self, output: &impl Output) -> Result<()> {
        if let Steps::Engine(plan) = &self.steps {
            self.threads = plan.threads_that_fit(&self.job, output, self.threads)?;
        }
        Ok(())
    }

    pub(super) fn settings<'a>(&'a self, stop: &'a AtomicBool) -> Settings<'a> {
        Settings { threads: self.threads, grain: self.job.tuning.grain, stop, monitor: &self.monitor, share: 1.0 }
    }

    /// The summary counts no results yet.
    pub(super) fn run<O: Output>(&self, output: &O, stop: &AtomicBool, deliver: Deliver<O::Chunk>) -> Result<Summary> {
        let settings = self.settings(stop);
        self.monitor.restart();
        let (algorithm, Effort { search_space, tested }) = match &self.steps {
            Steps::Engine(plan) => (plan.algorithm(), plan.run(&self.job, output, settings, deliver)?),
            Steps::Paper(plan) => (plan.algorithm(), plan.run(output, settings, deliver)?),
            Steps::Coordinates(plan) => (plan.algorithm(), plan.coordinates(output, settings, deliver)?),
        };
        Ok(Summary { results: Natural::ZERO, algorithm, search_space, tested })
    }
}
