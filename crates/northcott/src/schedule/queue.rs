//! The ordered list of work that is waiting, running, or done but not yet delivered.
//!
//! It cannot deadlock. The first slot is never held back by the limit on waiting output, and if it is waiting work,
//! then the thread that finished the slot before it is free and takes it next.
//!
//! A thread is woken only when it can go on. Waking all for each chunk would cost more than the chunk, on many cores.

use std::collections::VecDeque;
use std::iter::Peekable;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::{Chunk, Deliver, Tasks};
use crate::tuning::{WAITING_BYTES, WAITING_BYTES_PER_THREAD};
use crate::{Error, Result};

/// Even a tiny chunk counts this much, which bounds the number of slots.
const LEAST_WEIGHT: usize = 16 << 10;

/// The empty chunks that are kept for each thread, in whose cache they still are.
const OWN_SPARES: usize = 2;

/// A thread's claim on a place in the output.
#[derive(Clone, Copy)]
pub(super) struct Ticket {
    number: u64,
    worker: usize,
    /// Whether there was more work when it was issued.
    pub(super) leaves_work: bool,
}

enum Slot<T, C> {
    /// Never empty.
    Waiting(Peekable<Tasks<T>>),
    Taken {
        ticket: Ticket,
        chunks: VecDeque<C>,
        is_finished: bool,
    },
}

/// Why a thread sleeps.
enum Need {
    Work,
    /// Less output that waits, or the delivery of all that the ticket of this number has written.
    Room(u64),
}

struct State<'a, T, C> {
    slots: VecDeque<Slot<T, C>>,
    tickets: u64,
    /// The weight of the chunks that have not been delivered.
    undelivered: usize,
    /// Absent while a thread is delivering.
    deliver: Option<Deliver<'a, C>>,
    own_spares: Vec<Vec<C>>,
    shared_spares: Vec<C>,
    /// Each sleeping worker, in the order in which they fell asleep.
    sleepers: Vec<(usize, Need)>,
    failure: Option<Error>,
}

type Guard<'g, 'a, T, C> = MutexGuard<'g, State<'a, T, C>>;

pub(super) struct Queue<'a, T, C> {
    state: Mutex<State<'a, T, C>>,
    /// One for each worker.
    alarms: Vec<Condvar>,
    has_failed: AtomicBool,
    window: usize,
}

impl<'a, T: Send + 'static, C: Chunk> Queue<'a, T, C> {
    pub(super) fn new(root: Tasks<T>, threads: usize, deliver: Deliver<'a, C>) -> Self {
        let state = State {
            slots: waiting(root).into_iter().collect(),
            tickets: 0,
            undelivered: 0,
            deliver: Some(deliver),
            own_spares: (0..threads).map(|_| Vec::new()).collect(),
            shared_spares: Vec::new(),
            sleepers: Vec::new(),
            failure: None,
        };
        let window = (threads * WAITING_BYTES_PER_THREAD).min(WAITING_BYTES);
        let alarms = (0..threads).map(|_| Condvar::new()).collect();
        Self { state: Mutex::new(state), alarms, has_failed: false.into(), window }
    }

    /// The earliest tasks, costing about `grain` together. Returns `None` when the run is over.
    pub(super) fn take(&self, worker: usize, grain: f64) -> Option<(Ticket, Tasks<T>)> {
        let mut state = self.lock();
        while !state.slots.is_empty() && !self.has_failed() {
            let Some((index, tasks)) = state.available_work(self.window) else {
                state.sleepers.push((worker, Need::Work));
                state = self.sleep(state, worker);
                continue;
            };
            let (mut group, mut spent) = (Vec::new(), 0.0);
            while let Some(task) = tasks.next_if(|(cost, _)| group.is_empty() || spent + cost <= grain) {
                spent += task.0;
                group.push(task);
            }
            if tasks.peek().is_none() {
                state.slots.remove(index);
            }
            let leaves_work = state.slots.range(index..).any(|slot| matches!(slot, Slot::Waiting(_)));
            state.tickets += 1;
            let ticket = Ticket { number: state.tickets, worker, leaves_work };
            state.slots.insert(index, Slot::Taken { ticket, chunks: VecDeque::new(), is_finished: false });
            self.release(state);
            return Some((ticket, Box::new(group.into_iter())));
        }
        None
    }

    /// Takes a full chunk and returns an empty one. Waits if the thread is too far ahead.
    pub(super) fn hand_over(&self, ticket: Ticket, chunk: C) -> C {
        let mut state = self.lock();
        state.store(ticket, chunk, false);
        state = self.deliver(state);
        let spare = state.spare(ticket.worker);
        let is_ahead = state.undelivered > self.window && state.holds_chunks(ticket);
        if is_ahead {
            state.sleepers.push((ticket.worker, Need::Room(ticket.number)));
        }
        self.release(state);
        if is_ahead {
            drop(self.sleep(self.lock(), ticket.worker));
        }
        spare
    }

    /// Closes the ticket's slot, and puts `following` right after it. Returns an empty chunk.
    pub(super) fn finish(&self, ticket: Ticket, chunk: C, following: impl Iterator<Item = Tasks<T>>) -> C {
        let following: Vec<_> = following.filter_map(waiting).collect();
        let mut state = self.lock();
        let index = state.store(ticket, chunk, true);
        for slot in following.into_iter().rev() {
            state.slots.insert(index + 1, slot);
        }
        if !state.holds_chunks(ticket) {
            state.slots.remove(index);
        }
        state = self.deliver(state);
        let spare = state.spare(ticket.worker);
        self.release(state);
        spare
    }

    /// Delivers all that is next in order, unless another thread is doing so.
    fn deliver<'g>(&'g self, mut state: Guard<'g, 'a, T, C>) -> Guard<'g, 'a, T, C> {
        if let Some(deliver) = state.deliver.take() {
            while let Some((worker, mut chunk)) = state.next_chunk().filter(|_| !self.has_failed()) {
                self.release(state);
                let weight = weight(&chunk);
                if let Err(error) = deliver(&mut chunk) {
                    self.fail(error);
                }
                chunk.clear();
                state = self.lock();
                state.undelivered -= weight;
                state.recycle(worker, chunk);
            }
            state.deliver = Some(deliver);
        }
        state
    }

    /// Ends the run. The first error is the one reported.
    pub(super) fn fail(&self, error: Error) {
        let mut state = self.lock();
        state.failure.get_or_insert(error);
        self.has_failed.store(true, Ordering::Relaxed);
        self.release(state);
    }

    /// While this lives, a panic on this thread, as in a user's closure, does not leave the others waiting.
    pub(super) fn fail_on_panic(&self) -> impl Drop {
        struct OnPanic<F: Fn()>(F);
        impl<F: Fn()> Drop for OnPanic<F> {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    self.0();
                }
            }
        }
        OnPanic(|| self.fail(Error::Stopped))
    }

    pub(super) fn has_failed(&self) -> bool {
        self.has_failed.load(Ordering::Relaxed)
    }

    pub(super) fn into_result(self) -> Result<()> {
        self.lock().failure.take().map_or(Ok(()), Err)
    }

    fn lock(&self) -> Guard<'_, 'a, T, C> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits until the worker has been taken from the sleepers.
    fn sleep<'g>(&self, state: Guard<'g, 'a, T, C>, worker: usize) -> Guard<'g, 'a, T, C> {
        let is_asleep = |state: &mut State<T, C>| state.sleepers.iter().any(|(sleeper, _)| *sleeper == worker);
        self.alarms[worker].wait_while(state, is_asleep).unwrap_or_else(PoisonError::into_inner)
    }

    /// Unlocks, and then wakes the threads that have room again, and one for new work. That one wakes the next.
    fn release(&self, mut state: Guard<'_, 'a, T, C>) {
        if state.sleepers.is_empty() {
            return;
        }
        let is_over = state.slots.is_empty() || self.has_failed();
        let has_room = state.undelivered <= self.window;
        let mut has_work = state.available_work(self.window).is_some();
        let caught_up = match state.slots.front() {
            Some(Slot::Taken { ticket, chunks, .. }) if chunks.is_empty() => Some(ticket.number),
            _ => None,
        };
        let is_due = |(_, need): &mut (usize, Need)| match *need {
            Need::Work => is_over || std::mem::take(&mut has_work),
            Need::Room(number) => is_over || has_room || caught_up == Some(number),
        };
        let due: Vec<_> = state.sleepers.extract_if(.., is_due).collect();
        drop(state);
        due.into_iter().for_each(|(worker, _)| self.alarms[worker].notify_one());
    }
}

impl<T, C: Chunk> State<'_, T, C> {
    /// The earliest waiting tasks and their index, unless they would run too far ahead.
    fn available_work(&mut self, window: usize) -> Option<(usize, &mut Peekable<Tasks<T>>)> {
        let reach = if self.undelivered <= window { self.slots.len() } else { 1 };
        self.slots.iter_mut().take(reach).enumerate().find_map(|(index, slot)| match slot {
            Slot::Waiting(tasks) => Some((index, tasks)),
            Slot::Taken { .. } => None,
        })
    }

    /// Adds a chunk to the ticket's slot, and returns the index of that.
    fn store(&mut self, ticket: Ticket, chunk: C, is_last: bool) -> usize {
        let chunk = if chunk.is_empty() {
            self.recycle(ticket.worker, chunk);
            None
        } else {
            self.undelivered += weight(&chunk);
            Some(chunk)
        };
        for (index, slot) in self.slots.iter_mut().enumerate() {
            if let Slot::Taken { ticket: held, chunks, is_finished } = slot
                && held.number == ticket.number
            {
                chunks.extend(chunk);
                *is_finished = is_last;
                return index;
            }
        }
        unreachable!("a slot stays until its ticket is finished")
    }

    fn holds_chunks(&self, ticket: Ticket) -> bool {
        self.slots.iter().any(|slot| match slot {
            Slot::Taken { ticket: held, chunks, .. } => held.number == ticket.number && !chunks.is_empty(),
            Slot::Waiting(_) => false,
        })
    }

    /// The chunk that is next in order, if it is ready, and the thread that wrote it.
    fn next_chunk(&mut self) -> Option<(usize, C)> {
        while let Some(Slot::Taken { ticket, chunks, is_finished }) = self.slots.front_mut() {
            match chunks.pop_front() {
                None if *is_finished => self.slots.pop_front(),
                chunk => return Some((ticket.worker, chunk?)),
            };
        }
        None
    }

    fn recycle(&mut self, worker: usize, chunk: C) {
        let own = &mut self.own_spares[worker];
        if own.len() < OWN_SPARES { own.push(chunk) } else { self.shared_spares.push(chunk) }
    }

    fn spare(&mut self, worker: usize) -> C {
        self.own_spares[worker].pop().or_else(|| self.shared_spares.pop()).unwrap_or_default()
    }
}

fn weight(chunk: &impl Chunk) -> usize {
    chunk.footprint().max(LEAST_WEIGHT)
}

fn waiting<T, C>(tasks: Tasks<T>) -> Option<Slot<T, C>> {
    let mut tasks = tasks.peekable();
    tasks.peek().is_some().then(|| Slot::Waiting(tasks))
}
