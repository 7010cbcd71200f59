//! Doing a search again from its script, with no choice of the checker's own.
//!
//! A script that ends every branch for a reason is a refutation. One that ends at a solution
//! proves it, and proves it the first if every earlier branch was ended for a reason.

mod branch;
mod search;

pub(super) use self::search::{Defect, Finding};
use self::search::{Next, Search};
use super::given::Given;
use crate::evidence::{Evidence, Script};
use crate::logic::builtin::{Question, Reply};
use crate::program::Registers;
use crate::term::Heap;

/// Tests nest as deep as the data, so the searches that wait for one are kept on a stack.
pub(super) fn replay(
    given: Given,
    heap: &mut Heap,
    question: Question,
    script: &Script,
) -> Result<Finding, Defect> {
    let (mut actions, mut registers) = (script.0.iter().copied(), Registers::new(given.program));
    let (mut search, mut outer) = (Search::new(given, heap, question), Vec::new());
    // A loop in any solution, however deeply it is negated, counts towards the word.
    let mut word = Evidence::Inductive;
    let mut next = Next::Act;
    while !given.control.is_stopped() {
        next = match next {
            Next::Act => search.act(heap, &mut registers, actions.next().ok_or(Defect::Wrong)?)?,
            Next::Backtrack => search.backtrack(heap, &mut registers)?,
            Next::Ask(question) => {
                outer.push(std::mem::replace(&mut search, Search::new(given, heap, question)));
                Next::Act
            }
            Next::End(finding) => {
                if let Finding::Solved(own) = finding {
                    word = word.max(own);
                }
                let Some(asker) = outer.pop() else {
                    search.finish(heap, finding);
                    return match finding {
                        _ if actions.next().is_some() => Err(Defect::Wrong),
                        Finding::Solved(_) => Ok(Finding::Solved(word)),
                        Finding::Refuted(_) => Ok(Finding::Refuted(word)),
                        Finding::Open => Ok(Finding::Open),
                    };
                };
                let question = std::mem::replace(&mut search, asker).finish(heap, finding);
                let outcome = question.answered(
                    heap,
                    match finding {
                        Finding::Solved(_) => Reply::Yes(None),
                        Finding::Refuted(_) => Reply::No,
                        Finding::Open => return Err(Defect::Incomplete),
                    },
                );
                search.go_on(heap, outcome)?
            }
        };
    }
    Err(Defect::Stopped)
}
