//! Whether class groups and units are proved, and who hears when that is slow.

use std::fmt;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

/// How long a step runs before it counts as slow. This decides a message, and never a result.
const PATIENCE: Duration = Duration::from_secs(2);

type Listener = Arc<dyn Fn(&str) + Send + Sync>;

/// How a class group and units are obtained, where a job needs them.
///
/// PARI finds them under the generalised Riemann hypothesis. By default they are then proved, in about `√|Δ|`
/// steps.
#[derive(Clone, Default)]
pub struct Rigour {
    pub(crate) assumes_grh: bool,
    listener: Option<Listener>,
}

impl Rigour {
    /// They are proved. This is the default.
    pub fn proved() -> Self {
        Self::default()
    }

    /// The proof is skipped.
    pub fn assuming_grh() -> Self {
        Self { assumes_grh: true, listener: None }
    }

    /// Calls `listener` with a sentence for the user when a step has run for two seconds.
    #[must_use]
    pub fn on_delay(self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    pub(super) fn watch<T>(&self, message: &str, step: impl FnOnce() -> T) -> T {
        let Some(listener) = &self.listener else { return step() };
        let (running, ended) = channel::<()>();
        thread::scope(|scope| {
            // Without a thread there is no message, which is no reason to fail.
            _ = thread::Builder::new().spawn_scoped(scope, move || {
                if ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                    listener(message);
                }
            });
            let _running = running;
            step()
        })
    }
}

impl fmt::Debug for Rigour {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Rigour").field("assumes_grh", &self.assumes_grh).finish_non_exhaustive()
    }
}
