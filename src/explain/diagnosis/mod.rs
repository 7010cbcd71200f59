//! Declarative diagnosis: from a wrong answer, a missing answer or an endless run to a clause.
//!
//! A [`Computation`], which is a trace or a proof, is a tree of claims about calls. A judge, who is
//! the user or an oracle program, says whether a claim is right. A wrong claim that rests only on
//! right ones shows a fault in its own predicate. The search for one is Shapiro's divide and query.
//! It keeps no state but the user's answers, so taking one back is just searching again.

mod accuser;
mod answers;
mod claim;
mod compare;
mod computation;
mod endless;
mod examine;
mod finding;
mod judge;
mod oracle;
mod proved;
mod record;
mod reference;
mod search;
mod subject;
mod suspects;
mod traced;
pub mod words;

pub use accuser::Progress;
pub use answers::{Answers, Entry, Kind, Reply, Statement};
pub use computation::Computation;
pub use examine::{Session, by_oracle, by_user};
pub use finding::Finding;
pub use judge::Topic;
pub use oracle::Oracle;
pub use proved::{Part, Proved};
pub use record::Episode;
pub use search::Question;
pub use subject::{COMPARED_ANSWERS, Outcome, Subject};
pub use traced::Traced;
