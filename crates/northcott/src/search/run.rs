//! Runs a request into each kind of result. Nothing here is generic, so the engine is compiled once.

use std::io::Write;
use std::sync::atomic::AtomicBool;

use super::iter::Stream;
use super::plan::{Plan, Summary};
use super::request::Request;
use crate::kernel::TextBuffer;
use crate::output::{Counter, Harvest, Layout, Notation, ROW_BYTES, Records, Row, Shape, Sink, Tally, Text};
use crate::schedule::{Deliver, Outlet, for_each};
use crate::{Element, Error, Natural, Result, memory};

impl Request {
    pub(super) fn summary(&self) -> Result<Summary> {
        let request = Self { is_sorted: false, ..self.clone() };
        self.check(&Layout::default())?;
        let (mut plan, stop) = (Plan::new(&request)?, AtomicBool::new(false));
        if self.filters_results() {
            let records = request.records(&mut plan, &Layout::default())?;
            return request.harvest(&plan, &records, Sink::Count, &stop, &mut |_| Ok(()));
        }
        let (output, mut results) = (Counter { skips_infinity: self.shape() == Shape::Element }, Natural::ZERO);
        plan.fit(&output)?;
        let summary = plan.run(&output, &stop, &mut |tally: &mut Tally| {
            results += &tally.0;
            Ok(())
        })?;
        Ok(Summary { results, ..summary })
    }

    pub(super) fn stream(&self) -> Result<Stream> {
        self.check(&Layout::default())?;
        let (request, mut plan) = (self.clone(), Plan::new(self)?);
        let records = self.records(&mut plan, &Layout::default())?;
        Stream::spawn(move |stop, send| {
            request.harvest(&plan, &records, Sink::Objects, stop, &mut |chunk| send(&mut chunk.objects)).map(drop)
        })
    }

    pub(super) fn visit(&self, visit: &(dyn Fn(Vec<Element>) + Sync)) -> Result<()> {
        self.check(&Layout::default())?;
        let request = Self { is_sorted: false, ..self.clone() };
        let mut plan = Plan::new(&request)?;
        let records = request.records(&mut plan, &Layout::default())?;
        request.harvest(&plan, &records, Sink::Visit(visit), &AtomicBool::new(false), &mut |_| Ok(())).map(drop)
    }

    pub(super) fn write(&self, writer: &mut (dyn Write + Send), layout: &Layout) -> Result<Summary> {
        self.check(layout)?;
        let (mut plan, stop, notation) =
            (Plan::new(self)?, AtomicBool::new(false), Notation::new(layout, self.shape(), &self.field));
        let summary = if notation.is_simple() && !self.filters_results() && !self.is_sorted {
            let (output, mut lines) = (Text::new(&plan.job, &notation), 0);
            plan.fit(&output)?;
            let summary = plan.run(&output, &stop, &mut |chunk: &mut TextBuffer| {
                lines += chunk.lines;
                writer.write_all(chunk.text()).map_err(Error::Write)
            })?;
            Summary { results: lines.into(), ..summary }
        } else {
            let records = self.records(&mut plan, layout)?;
            if layout.label.is_none() {
                writer.write_all(self.header(layout).as_bytes()).map_err(Error::Write)?;
            }
            self.harvest(&plan, &records, Sink::Lines, &stop, &mut |chunk| {
                writer.write_all(chunk.text.text()).map_err(Error::Write)
            })?
        };
        writer.flush().map_err(Error::Write)?;
        Ok(summary)
    }

    /// The general output, once the job is known to fit in memory with it.
    fn records(&self, plan: &mut Plan, layout: &Layout) -> Result<Records> {
        let notation = Notation::new(layout, self.shape(), &self.field);
        let records = Records::new(self.dimension(), notation, self.conditions, self.heights(layout)?)?;
        plan.fit(&records.with(Sink::Count))?;
        if self.is_sorted && !self.conditions.up_to_galois {
            self.predict()?.map_or(Ok(()), |prediction| self.require_room_to_sort(prediction.results))?;
        }
        Ok(records)
    }

    fn require_room_to_sort(&self, results: f64) -> Result<()> {
        // For N = 1 no two results share a coordinate.
        let bytes =
            results * (ROW_BYTES + if self.dimension() == 1 { 400 + 120 * self.field.degree() } else { 0 }) as f64;
        memory::shortage(bytes).map_or(Ok(()), |free| {
            let [bytes, free] = [bytes, free].map(memory::describe);
            Err(Error::Refused(format!(
                "--sort needs about {bytes} of memory for {results:.1e} results, and only {free} is free. Sort a range \
                 of heights at a time, with --above"
            )))
        })
    }

    fn harvest(
        &self,
        plan: &Plan,
        records: &Records,
        sink: Sink,
        stop: &AtomicBool,
        deliver: Deliver<Harvest>,
    ) -> Result<Summary> {
        let mut results = 0;
        let mut count = |chunk: &mut Harvest| {
            results += chunk.text.lines;
            deliver(chunk)
        };
        let summary = if self.is_sorted {
            let mut rows: Vec<Row> = Vec::new();
            let summary = plan.record(&records.with(Sink::Rows), stop, &mut |chunk| {
                if rows.len() + chunk.rows.len() > rows.capacity() {
                    self.require_room_to_sort(rows.len() as f64)?;
                }
                rows.append(&mut chunk.rows);
                Ok(())
            })?;
            rows.sort_unstable_by(Row::compare);
            let recorder = records.with(sink);
            let replay = |row, _: &mut (), out: &mut Outlet<Harvest>| {
                recorder.replay(row, &mut out.chunk);
                Ok(())
            };
            for_each((rows.into_iter(), 300.0), plan.settings(stop).part(0.0), || (), replay, &mut count)?;
            summary
        } else {
            plan.record(&records.with(sink), stop, &mut count)?
        };
        Ok(Summary { results: results.into(), ..summary })
    }
}
