//! A job that has been checked, and handed to one algorithm.

use std::sync::atomic::AtomicBool;

use super::Method;
use super::request::{Request, Target};
use crate::engine::{self, Job, Scope};
use crate::kernel::Kernel;
use crate::output::{Harvest, Output, Recorder};
use crate::partition::{Part, Partitions};
use crate::schedule::{Deliver, Settings};
use crate::tuning::Tuning;
use crate::{Algorithm, Error, Monitor, Natural, RelativeBound, Result, krumm, variety};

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

impl Summary {
    /// That of a run that has found and tested nothing.
    pub(super) fn of(algorithm: Algorithm) -> Self {
        Self { results: Natural::ZERO, algorithm, search_space: Natural::ZERO, tested: 0 }
    }
}

pub(super) struct Plan {
    pub(super) job: Job,
    threads: usize,
    monitor: Monitor,
    steps: Steps,
    shard: Part,
    /// The shard, or the piece of it, that a run covers.
    partitions: Partitions,
    /// The share of the progress that this stands for.
    share: f64,
}

enum Steps {
    Engine(engine::Plan),
    Paper(krumm::Plan),
    Coordinates(krumm::Plan),
    Variety(Box<variety::Plan>),
}

impl Plan {
    pub(super) fn new(request: &Request) -> Result<Self> {
        let Request { field, target, bound, method, conditions, .. } = request;
        let Method { algorithm, class, rigour, .. } = method;
        let dimension =
            if let Target::Variety(locus) = target { locus.base_dimension().max(1) } else { request.dimension() };
        let shard = request.part()?;
        let bound = if request.is_empty_range(bound)? { &RelativeBound::from(0).into() } else { bound };
        let mut job =
            Job::new(field, dimension, bound.threshold(field.degree())?, Kernel::chosen()?, Tuning::default())?;
        job.is_integral = conditions.integral;
        let paper =
            |job: &Job, dimension| krumm::Plan::new(field, dimension, (&job.threshold, job.largest_norm), method);
        let steps = match target {
            Target::Coordinates => Steps::Coordinates(paper(&job, None)?),
            Target::Variety(locus) if conditions.up_to_galois && !locus.is_stable(field)? => {
                return Err(Error::Input(
                    "an automorphism moves the equations, so --up-to-galois cannot go with them".to_owned(),
                ));
            }
            Target::Variety(locus) => {
                Steps::Variety(Box::new(variety::Plan::new(&mut job, locus, method, shard.count)?))
            }
            _ if *algorithm == Algorithm::Formula => {
                let problem = "--algorithm formula counts all points for unit rank 0 or 1, with --count and no filter";
                return Err(Error::Input(format!("{problem}. Use the default, auto")));
            }
            _ if algorithm.is_engine() => {
                Steps::Engine(engine::Plan::new(&job, *algorithm, class.as_ref(), rigour, shard.count)?)
            }
            _ => Steps::Paper(paper(&job, Some(job.dimension))?),
        };
        if let Some(ideal) = class.as_ref().filter(|_| conditions.up_to_galois) {
            let is_stable = match &steps {
                Steps::Engine(plan) => plan.class_is_stable(&job, ideal)?,
                Steps::Paper(plan) | Steps::Coordinates(plan) => plan.class_is_stable(ideal)?,
                Steps::Variety(plan) => {
                    plan.class.as_ref().map_or(Ok(true), |(group, _)| group.is_stable(field, ideal))?
                }
            };
            if !is_stable {
                return Err(Error::Input(format!(
                    "an automorphism moves the class of {ideal}, so --up-to-galois cannot go with it"
                )));
            }
        }
        let (threads, monitor) = (request.thread_count(), request.monitor.clone());
        let mut plan = Self { job, threads, monitor, steps, shard, partitions: Partitions::default(), share: 1.0 };
        plan.monitor.restart();
        plan.keep_to([shard, Part::WHOLE], 1.0);
        Ok(plan)
    }

    /// Makes later runs cover this shard and this piece of it.
    pub(super) fn keep_to(&mut self, parts: [Part; 2], share: f64) {
        let Job { field, dimension, largest_norm, is_integral, .. } = &self.job;
        self.partitions = Partitions::new(field, parts, *dimension, *largest_norm, *is_integral);
        self.share = share;
    }

    /// The predicted cost of the shard on the default engine.
    pub(super) fn cost(&self) -> f64 {
        let whole = match &self.steps {
            Steps::Engine(plan) => plan.cost(&self.job),
            Steps::Variety(plan) if self.job.dimension == 1 => {
                plan.engine.cost(&self.job) / (5.0 * crate::tuning::SIEVE_GAIN)
            }
            Steps::Variety(plan) => plan.engine.cost(&self.job) * 5.0,
            Steps::Paper(_) | Steps::Coordinates(_) => 0.0,
        };
        whole / self.shard.count as f64
    }

    /// Lowers the number of threads to what memory allows with this output, or refuses the job.
    pub(super) fn fit(&mut self, output: &impl Output) -> Result<()> {
        let plan = match &self.steps {
            Steps::Engine(plan) => plan,
            Steps::Variety(plan) => &plan.engine,
            Steps::Paper(_) | Steps::Coordinates(_) => return Ok(()),
        };
        plan.threads_that_fit(&self.job, output, self.threads).map(|threads| self.threads = threads)
    }

    pub(super) fn settings<'a>(&'a self, stop: &'a AtomicBool) -> Settings<'a> {
        Settings {
            threads: self.threads,
            grain: self.job.tuning.grain,
            stop,
            monitor: &self.monitor,
            share: self.share,
        }
    }

    /// [`Plan::run`] for the general output, which is the only one that a variety takes.
    pub(super) fn record(&self, recorder: &Recorder, stop: &AtomicBool, deliver: Deliver<Harvest>) -> Result<Summary> {
        let Steps::Variety(plan) = &self.steps else { return self.run(recorder, stop, deliver) };
        let Effort { search_space, tested } =
            plan.run(&self.job, &self.partitions, recorder, self.settings(stop), deliver)?;
        Ok(Summary { results: Natural::ZERO, algorithm: plan.engine.algorithm(), search_space, tested })
    }

    /// The summary counts no results yet.
    pub(super) fn run<O: Output>(&self, output: &O, stop: &AtomicBool, deliver: Deliver<O::Chunk>) -> Result<Summary> {
        let settings = self.settings(stop);
        let Effort { search_space, tested } = match &self.steps {
            Steps::Engine(plan) => plan.run(
                &self.job,
                &Scope { partitions: self.partitions.clone(), ..Scope::default() },
                output,
                settings,
                deliver,
            )?,
            Steps::Paper(plan) => plan.run(output, settings, deliver)?,
            Steps::Coordinates(plan) => plan.coordinates(output, settings, deliver)?,
            Steps::Variety(_) => unreachable!("a variety looks at each result, so it is run by `record`"),
        };
        Ok(Summary { search_space, tested, ..Summary::of(self.algorithm()) })
    }

    pub(super) fn algorithm(&self) -> Algorithm {
        match &self.steps {
            Steps::Engine(plan) => plan.algorithm(),
            Steps::Variety(plan) => plan.engine.algorithm(),
            Steps::Paper(plan) | Steps::Coordinates(plan) => plan.algorithm(),
        }
    }
}
