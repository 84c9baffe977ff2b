//! Turns a run that pushes chunks into an iterator that pulls them.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::{self, JoinHandle};

use crate::schedule::Deliver;
use crate::{Error, Result};

/// The results of a [`Search`](crate::Search), in order. If the search fails, the last item is the error.
pub struct Iter<T> {
    ready: std::vec::IntoIter<T>,
    running: Option<Running<T>>,
}

struct Running<T> {
    chunks: Receiver<Vec<T>>,
    stop: Arc<AtomicBool>,
    thread: JoinHandle<Result<()>>,
}

impl<T: Send + 'static> Iter<T> {
    pub(super) fn spawn(run: impl FnOnce(&AtomicBool, Deliver<Vec<T>>) -> Result<()> + Send + 'static) -> Result<Self> {
        let (sender, chunks) = sync_channel(1);
        let stop = Arc::new(AtomicBool::new(false));
        let mut send = move |chunk: &mut Vec<T>| {
            sender.send(std::mem::take(chunk)).map_err(|_| Error::Failed("the iterator was dropped".to_owned()))
        };
        let shared_stop = stop.clone();
        let thread = thread::Builder::new().spawn(move || run(&shared_stop, &mut send));
        let thread = thread.map_err(|error| Error::Failed(format!("cannot start a thread: {error}")))?;
        Ok(Self { ready: Vec::new().into_iter(), running: Some(Running { chunks, stop, thread }) })
    }
}

impl<T> Running<T> {
    fn end(self) -> Result<()> {
        self.stop.store(true, Ordering::Relaxed);
        drop(self.chunks);
        self.thread.join().unwrap_or_else(|_| Err(Error::Failed("the search failed with an internal error".to_owned())))
    }
}

impl<T> Iterator for Iter<T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        loop {
            if let Some(item) = self.ready.next() {
                return Some(Ok(item));
            }
            match self.running.as_ref()?.chunks.recv() {
                Ok(chunk) => self.ready = chunk.into_iter(),
                Err(_) => return self.running.take()?.end().err().map(Err),
            }
        }
    }
}

impl<T> FusedIterator for Iter<T> {}

impl<T> Drop for Iter<T> {
    fn drop(&mut self) {
        // Nobody is left to hear that the search was cut short.
        _ = self.running.take().map(Running::end);
    }
}

impl<T> fmt::Debug for Iter<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Iter").finish_non_exhaustive()
    }
}
