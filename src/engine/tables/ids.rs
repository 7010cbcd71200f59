//! Positions in the arenas of an evaluation.

use std::num::NonZeroU32;

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
        pub struct $name(NonZeroU32);

        impl $name {
            #[inline]
            pub(super) fn at(index: usize) -> Self {
                Self(NonZeroU32::MIN.saturating_add(index as u32))
            }

            #[inline]
            pub(super) fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }
    };
}

id!(
    /// Older tables have lower numbers.
    TableId
);
id!(AnswerId);
id!(ConsumerId);
id!(
    /// A choice that is kept for good, with those before it.
    LinkId
);
id!(
    /// A choice on the branch in hand, with those before it.
    StepId
);
id!(
    /// A goal still to do, with those after it.
    GoalId
);
