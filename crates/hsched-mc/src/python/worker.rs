//! Work off the interpreter's thread, so that Ctrl-C is heard and a panic is only an exception.

use std::cell::OnceCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Sender, TryRecvError};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use hsched_core::{Error, Machines, Result, Schedule, Times};
use numpy::IntoPyArray;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::cli::threads;
use crate::{Progress, Promises, Scheduler, tuning};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

type Errand = Box<dyn FnOnce(Python) -> PyResult<()> + Send>;

/// The thread that waits for the work.
pub(super) struct Caller {
    errands: Sender<Errand>,
    /// The stage, with its steps done and in all; `None` once the caller has gone.
    state: Mutex<Option<(String, u64, u64)>>,
}

thread_local! {
    static CALLER: OnceCell<Arc<Caller>> = const { OnceCell::new() };
}

impl Caller {
    fn state(&self) -> MutexGuard<'_, Option<(String, u64, u64)>> {
        self.state.lock().expect("no one panics with this lock")
    }

    /// Ends work whose caller has gone. Unlike a panic, this prints nothing.
    pub(super) fn check(&self) {
        self.advance(0);
    }
}

impl Progress for Caller {
    fn begin(&self, stage: &str, steps: u64) {
        self.state().iter_mut().for_each(|state| *state = (stage.to_owned(), 0, steps));
        self.check();
    }

    fn advance(&self, steps: u64) {
        let is_gone = self.state().as_mut().map(|state| state.1 += steps).is_none();
        is_gone.then(|| panic::resume_unwind(Box::new(())));
    }
}

/// The `OwnRule` of `_rules.py`, with its name. It runs on the caller's thread, where Ctrl-C
/// reaches into it and its exceptions are raised as they are.
pub(super) struct OwnRule(pub(super) String, pub(super) Arc<Py<PyAny>>);

impl Scheduler for OwnRule {
    fn name(&self) -> &str {
        &self.0
    }

    fn schedule(&self, times: Times, machines: &Machines) -> Result<Schedule> {
        let caller = CALLER.with(|one| one.get().cloned()).expect("only workers call a rule");
        let speeds = Vec::from_iter((0..machines.count()).map(|slot| machines.speed(slot)));
        let (rule, copy, state) = (self.1.clone(), times.to_vec(), caller.state().clone());
        let (reply, answer) = mpsc::channel();
        _ = caller.errands.send(Box::new(move |py| {
            let slots = rule.call1(py, (copy.into_pyarray(py), speeds.into_pyarray(py), state))?;
            slots.extract(py).map(|slots| _ = reply.send(slots))
        }));
        let slots = answer.recv().map_err(|_| Error::Invalid("the rule was stopped".into()))?;
        Schedule::new(times, machines, slots)
    }

    fn promises(&self) -> Promises {
        let mut promises = Promises::NONE;
        promises.work = tuning::RULE_IN_PYTHON;
        promises
    }
}

/// Each call has a pool of its own, since a global one would hang in a forked process.
pub(super) fn run<T: Send + 'static>(
    py: Python,
    threads: Option<usize>,
    work: impl FnOnce(&Caller) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let ((errands, asked), (sender, result)) = (mpsc::channel::<Errand>(), mpsc::channel());
    let caller = Arc::new(Caller { errands, state: Some(Default::default()).into() });
    let [for_threads, for_work] = [caller.clone(), caller.clone()];
    let pool = threads::pool(threads)?
        .start_handler(move |_| CALLER.with(|one| _ = one.set(for_threads.clone())));
    let pool = pool.build().map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    pool.spawn(move || {
        _ = panic::catch_unwind(AssertUnwindSafe(|| sender.send(work(&for_work))));
        _ = for_work.errands.send(Box::new(|_| Ok(())));
    });
    let asked = Mutex::new(asked);
    let wait = || asked.lock().expect("only this thread locks it").recv_timeout(SIGNAL_INTERVAL);
    loop {
        let done = py.detach(wait).map_or(Ok(()), |errand| errand(py));
        done.and_then(|()| py.check_signals()).inspect_err(|_| *caller.state() = None)?;
        match result.try_recv() {
            Err(TryRecvError::Empty) => {}
            result => {
                return result.map_err(|_| {
                    PyRuntimeError::new_err(
                        "hsched failed, which is a bug; the cause is on standard error",
                    )
                })?;
            }
        }
    }
}
