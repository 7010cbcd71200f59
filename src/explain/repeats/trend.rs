//! What happens to an argument from round to round.

use crate::explain::excerpt::size;
use crate::explain::{Excerpt, Variant};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Trend {
    Unbound,
    Equal,
    /// A number that changes by this much each time.
    Steps(i64),
    Rises,
    Falls,
    Grows,
    Shrinks,
    Changes,
}

impl Trend {
    /// Of each argument of some goals of one predicate.
    pub fn of_each(goals: &[&Excerpt]) -> Vec<Self> {
        let arity = goals.first().and_then(|goal| goal.functor()).map_or(0, |it| it.arity());
        (0..arity).map(|position| Self::of(goals, position)).collect()
    }

    fn of(goals: &[&Excerpt], position: usize) -> Self {
        let args = || goals.iter().map(|goal| (&goal.heap, goal.heap.arg(goal.term, position)));
        let variants: Vec<_> = args().map(|(heap, arg)| Variant::of(heap, &[arg])).collect();
        if args().all(|(_, arg)| arg.is_var()) {
            return Self::Unbound;
        } else if variants.windows(2).all(|pair| pair[0] == pair[1]) {
            return Self::Equal;
        }
        let numbers: Option<Vec<_>> = args().map(|(_, arg)| arg.as_small()).collect();
        let is_numeric = numbers.is_some();
        let values =
            numbers.unwrap_or_else(|| args().map(|(heap, arg)| size(heap, arg) as i64).collect());
        let steps: Vec<_> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
        match (steps.iter().all(|&it| it > 0), steps.iter().all(|&it| it < 0), is_numeric) {
            (_, _, true) if steps.iter().all(|&step| step == steps[0]) => Self::Steps(steps[0]),
            (true, _, true) => Self::Rises,
            (_, true, true) => Self::Falls,
            (true, _, false) => Self::Grows,
            (_, true, false) => Self::Shrinks,
            _ => Self::Changes,
        }
    }

    /// Completes "argument 1 …".
    pub fn words(self) -> String {
        match self {
            Self::Unbound => "stays unbound".into(),
            Self::Equal => "stays the same".into(),
            Self::Steps(step @ 0..) => format!("rises by {step}"),
            Self::Steps(step) => format!("falls by {}", step.unsigned_abs()),
            Self::Rises => "rises".into(),
            Self::Falls => "falls".into(),
            Self::Grows => "grows".into(),
            Self::Shrinks => "shrinks".into(),
            Self::Changes => "changes".into(),
        }
    }
}
