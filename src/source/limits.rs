//! The bounds that keep every input from crashing or hanging the tool. `docs/command-line.md` lists them.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Error, ErrorKind, Result, Span};
use crate::int::{Arith, Int};

pub(crate) const MAX_SOURCE_BYTES: usize = 64 << 20;
pub(crate) const MAX_PRINTED_BYTES: usize = 64 << 20;
pub(crate) const MAX_INT_BITS: usize = 1 << 24;
pub(crate) const DEFAULT_MAX_MEMORY: usize = 2 << 30;

/// Of L_While and the notations.
pub(crate) const MAX_NESTING: usize = 4_000;
/// One level of another language can take several in its translation.
pub(crate) const MAX_REF_NESTING: usize = 10 * MAX_NESTING;

const TICKS_BETWEEN_POLLS: u64 = 4_096;

pub(crate) use stack::{deep, on_a_large_stack};

#[cfg(not(target_family = "wasm"))]
mod stack {
    /// More than any stretch of code between two checks needs. Unoptimised frames are far larger.
    const MARGIN: usize = if cfg!(debug_assertions) { 1 << 20 } else { 256 << 10 };
    const SEGMENT: usize = 8 << 20;
    /// Holds `MAX_REF_NESTING` levels of any grammar. Only the pages that are used take memory.
    const LARGE: usize = if cfg!(debug_assertions) { 1 << 30 } else { 256 << 20 };

    /// Runs one level of a recursion, on a new stretch of stack if this one is nearly used up.
    #[inline]
    pub(crate) fn deep<R>(level: impl FnOnce() -> R) -> R {
        stacker::maybe_grow(MARGIN, SEGMENT, level)
    }

    pub(crate) fn on_a_large_stack<R>(work: impl FnOnce() -> R) -> R {
        stacker::grow(LARGE, work)
    }
}

/// A browser's stack cannot grow. The playground reports its overflow as a limit, and starts afresh.
#[cfg(target_family = "wasm")]
mod stack {
    pub(crate) use self::deep as on_a_large_stack;

    #[inline(always)]
    pub(crate) fn deep<R>(level: impl FnOnce() -> R) -> R {
        level()
    }
}

/// The nodes of a tree of any depth, outer ones first, and then from left to right.
pub(crate) fn preorder<T: Copy, C>(root: T, children: impl Fn(T) -> C) -> impl Iterator<Item = T>
where
    C: IntoIterator<Item = T, IntoIter: DoubleEndedIterator>,
{
    let mut pending = vec![root];
    std::iter::from_fn(move || {
        let node = pending.pop()?;
        pending.extend(children(node).into_iter().rev());
        Some(node)
    })
}

/// For `Drop` of a tree. What lies too deep waits in a list, so that no tree needs much stack.
#[inline]
pub(crate) fn drop_deep<T: 'static>(children: &mut T, leaf: impl FnOnce() -> T) {
    const DEEPEST: u32 = 32;
    thread_local! {
        static DEPTH: Cell<u32> = const { Cell::new(0) };
        static WAITING: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
    }
    let (children, depth) = (std::mem::replace(children, leaf()), DEPTH.get());
    if depth >= DEEPEST {
        // The list is gone only while the thread ends, and then they are dropped here after all.
        let _ = WAITING.try_with(|waiting| waiting.borrow_mut().push(Box::new(children)));
        return;
    }
    DEPTH.set(depth + 1);
    drop(children);
    while depth == 0
        && let Ok(Some(waiting)) = WAITING.try_with(|waiting| waiting.borrow_mut().pop())
    {
        drop(waiting);
    }
    DEPTH.set(depth);
}

pub(crate) fn size(bytes: usize) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    match units.iter().find(|(shift, _)| bytes > 0 && bytes.is_multiple_of(1 << shift)) {
        Some((shift, unit)) => format!("{} {unit}", bytes >> shift),
        None => format!("{bytes} bytes"),
    }
}

pub(crate) fn exceeded(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Limit, message)
}

pub(crate) fn check_source_size(bytes: usize) -> Result<()> {
    if bytes > MAX_SOURCE_BYTES {
        return Err(exceeded("the source is larger than the limit of 64 MiB"));
    }
    Ok(())
}

pub(crate) fn too_long_to_print(what: &str) -> Error {
    exceeded(format!("{what} is too large to print: the limit is 64 MiB of text"))
}

pub(crate) fn too_many_bits(most: usize) -> Error {
    let size = if most == MAX_INT_BITS { "2^24".to_owned() } else { most.to_string() };
    exceeded(format!("an integer is larger than the limit of {size} bits"))
}

pub(crate) fn too_deep(most: usize) -> Error {
    exceeded(format!("the program is nested deeper than the limit of {most} levels"))
}

/// Counts the levels of nesting that a parser is inside.
#[derive(Clone, Copy, Default)]
pub(crate) struct Nesting {
    depth: usize,
    most: usize,
}

impl Nesting {
    pub fn up_to(most: usize) -> Nesting {
        Nesting { depth: 0, most }
    }

    pub fn enter(&mut self, span: Span) -> Result<()> {
        self.depth += 1;
        if self.depth > self.most { Err(too_deep(self.most).at(span)) } else { Ok(()) }
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }
}

/// What one run may use.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub fuel: Option<u64>,
    pub max_memory: usize,
    pub max_int_bits: usize,
    /// Machine words of big-integer arithmetic. Fuel alone does not bound time when numbers grow.
    pub max_arithmetic: Option<u64>,
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            fuel: None,
            max_memory: DEFAULT_MAX_MEMORY,
            max_int_bits: MAX_INT_BITS,
            max_arithmetic: None,
            interrupt: None,
        }
    }
}

impl Limits {
    pub fn with_fuel(&self, fuel: Option<u64>) -> Limits {
        Limits { fuel, ..self.clone() }
    }

    /// Unless fuel was given: this much fuel, and a second or so of arithmetic on huge integers.
    pub fn bounded_by_default(&self, fuel: u64) -> Limits {
        match self.fuel {
            Some(_) => self.clone(),
            None => Limits { max_arithmetic: Some(1 << 30), ..self.with_fuel(Some(fuel)) },
        }
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub fn poll(&self) -> Result<()> {
        if self.is_interrupted() { Err(exceeded("interrupted")) } else { Ok(()) }
    }

    /// Joins two strings, or fails if the system will not give the memory.
    pub fn concat(&self, left: &str, right: &str) -> Result<String> {
        let mut joined = String::new();
        joined.try_reserve_exact(left.len() + right.len()).map_err(|_| self.out_of_memory())?;
        joined.extend([left, right]);
        Ok(joined)
    }

    #[cold]
    pub fn out_of_memory(&self) -> Error {
        let size = size(self.max_memory);
        exceeded(format!("the store and the call stack need more than the memory limit of {size}"))
            .help("look for a recursion that never ends, or raise the limit with `--max-memory`")
    }
}

/// What fuel is spent on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum FuelUnit {
    LoopRounds,
    #[default]
    Calls,
    Judgements,
}

/// Holds one run to its limits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Meter {
    /// Fuel is granted a little at a time, so that a tick is one subtraction.
    countdown: u64,
    granted: u64,
    arithmetic: u64,
    unit: FuelUnit,
    pub limits: Limits,
}

impl Meter {
    pub fn new(limits: &Limits, unit: FuelUnit) -> Meter {
        Meter { countdown: 0, granted: 0, arithmetic: 0, unit, limits: limits.clone() }
    }

    pub fn spent(&self) -> u64 {
        self.granted - self.countdown
    }

    /// Spends one unit of fuel.
    #[inline(always)]
    pub fn tick(&mut self) -> Result<()> {
        if self.countdown == 0 {
            self.grant()?;
        }
        self.countdown -= 1;
        Ok(())
    }

    /// The same, but only if that takes no more than the subtraction.
    #[inline(always)]
    pub fn try_tick(&mut self) -> bool {
        let Some(left) = self.countdown.checked_sub(1) else { return false };
        self.countdown = left;
        true
    }

    #[cold]
    #[inline(never)]
    fn grant(&mut self) -> Result<()> {
        self.limits.poll()?;
        let left = self.limits.fuel.unwrap_or(u64::MAX) - self.granted;
        if left == 0 {
            let unit = match self.unit {
                FuelUnit::LoopRounds => "loop round",
                FuelUnit::Calls => "function call",
                FuelUnit::Judgements => "judgement",
            };
            let (spent, plural) = (self.granted, if self.granted == 1 { "" } else { "s" });
            let message = format!("out of fuel after {spent} {unit}{plural}");
            return Err(Error::new(ErrorKind::OutOfFuel, message)
                .help("the program may never end; if it does, give it more with `--fuel`"));
        }
        self.countdown = left.min(TICKS_BETWEEN_POLLS);
        self.granted += self.countdown;
        Ok(())
    }

    /// Arithmetic on any two integers, within the limits.
    pub fn arithmetic(&mut self, operator: Arith, left: &Int, right: &Int) -> Result<Int> {
        let (left_bits, right_bits, most) = (left.bits(), right.bits(), self.limits.max_int_bits);
        if operator == Arith::Mul && left_bits + right_bits > most + 1 && left_bits.min(right_bits) > 0 {
            return Err(too_many_bits(most));
        }
        let (longer, shorter) = (left_bits.max(right_bits) / 64, left_bits.min(right_bits) / 64);
        let passes = if matches!(operator, Arith::Add | Arith::Sub) { 1 } else { 2 + 4 * shorter.isqrt() };
        self.arithmetic = self.arithmetic.saturating_add(longer as u64 * passes as u64);
        if self.limits.max_arithmetic.is_some_and(|most| self.arithmetic > most) {
            let message = "out of fuel: the arithmetic on huge integers has taken too long";
            return Err(Error::new(ErrorKind::OutOfFuel, message)
                .help("the program may never end; `--fuel` lifts this bound"));
        }
        self.limits.poll()?;
        match Int::apply(operator, left, right) {
            Some(result) if result.bits() > most => Err(too_many_bits(most)),
            Some(result) => Ok(result),
            None => {
                let symbol = if operator == Arith::Div { '/' } else { '%' };
                Err(Error::new(ErrorKind::DivisionByZero, "division by zero")
                    .label(format!("this is {} {symbol} 0", left.brief())))
            }
        }
    }
}
