//! Straightens the jumps in one function, so that a loop costs one branch a round.

use super::bytecode::Instr;
use crate::source::Span;

type Listing = Vec<(Instr, Span)>;

const MOST_HOPS: usize = 16;
/// The longest test that is repeated at the end of its loop.
const LONGEST_TEST: usize = 4;

pub(super) fn optimise(code: Listing) -> Listing {
    let code = straightened(code);
    let has_loop = code.iter().enumerate().any(|(at, (instr, _))| instr.target().is_some_and(|to| to <= at));
    if has_loop { straightened(with_tests_at_the_end(&code)) } else { code }
}

fn straightened(mut code: Listing) -> Listing {
    skip_jumps_to_jumps(&mut code);
    without_needless_jumps(&without_unreachable(&code))
}

/// Replaces each instruction by what `replace` appends, and mends the targets.
fn rebuilt(code: &Listing, mut replace: impl FnMut(usize, &mut Listing)) -> Listing {
    let (mut new, mut addresses) = (Vec::with_capacity(code.len()), Vec::with_capacity(code.len()));
    for at in 0..code.len() {
        addresses.push(new.len() as u32);
        replace(at, &mut new);
    }
    retarget(&mut new, &addresses);
    new
}

pub(super) fn retarget(code: &mut Listing, addresses: &[u32]) {
    for to in code.iter_mut().filter_map(|(instr, _)| instr.target_mut()) {
        *to = addresses[*to as usize];
    }
}

fn skip_jumps_to_jumps(code: &mut Listing) {
    for at in (0..code.len()).rev() {
        for _ in 0..MOST_HOPS {
            let Some(&(next, span)) = code[at].0.target().and_then(|to| code.get(to)) else { break };
            match (next, &mut code[at].0) {
                (Instr::Return { .. }, Instr::Jump { .. }) => code[at] = (next, span),
                (Instr::Jump { to: further }, Instr::Jump { to } | Instr::Branch { to, .. }) => *to = further,
                _ => break,
            }
        }
    }
}

fn without_unreachable(code: &Listing) -> Listing {
    let (mut is_reached, mut pending) = (vec![false; code.len()], vec![0]);
    while let Some(at) = pending.pop() {
        if !is_reached[at] {
            is_reached[at] = true;
            pending.extend(code[at].0.target());
            if code[at].0.falls_through() {
                pending.push(at + 1);
            }
        }
    }
    rebuilt(code, |at, new| {
        if is_reached[at] {
            new.push(code[at]);
        }
    })
}

fn inverted(branch: Instr, target: usize) -> Option<Instr> {
    let Instr::Branch { test, when, .. } = branch else { return None };
    Some(Instr::Branch { test, when: !when, to: target as u32 })
}

/// Drops a jump to the next instruction, and turns a branch over a jump into one branch.
fn without_needless_jumps(code: &Listing) -> Listing {
    let mut is_target = vec![false; code.len()];
    for to in code.iter().filter_map(|(instr, _)| instr.target()) {
        is_target[to] = true;
    }
    let mut is_merged = false;
    rebuilt(code, |at, new| match (code[at], code.get(at + 1)) {
        _ if is_merged => is_merged = false,
        ((Instr::Jump { to }, _), _) if to as usize == at + 1 => {}
        ((instr, span), Some((Instr::Jump { to }, _)))
            if instr.target() == Some(at + 2)
                && !is_target[at + 1]
                && let Some(merged) = inverted(instr, *to as usize) =>
        {
            is_merged = true;
            new.push((merged, span));
        }
        (line, _) => new.push(line),
    })
}

/// Replaces the jump back to a short test by a copy of that test.
fn with_tests_at_the_end(code: &Listing) -> Listing {
    rebuilt(code, |at, new| {
        if let Instr::Jump { to } = code[at].0
            && let Some(head) = code.get(to as usize..at)
            && let Some(last) = head
                .iter()
                .take(LONGEST_TEST)
                .position(|(it, _)| it.target().is_some() || !it.falls_through())
            && let (branch, span) = head[last]
            && let (Some(exit), Some(again)) = (branch.target(), inverted(branch, to as usize + last + 1))
        {
            new.extend(&head[..last]);
            new.extend([(again, span), (Instr::Jump { to: exit as u32 }, Span::NONE)]);
        } else {
            new.push(code[at]);
        }
    })
}
