//! Bringing a call's arguments to the first registers, where some of them may be already.

use super::Register;
use crate::program::body::Stack;

#[derive(Clone, Copy)]
pub(super) struct Move {
    pub from: Register,
    pub to: Register,
}

/// The moves that leave what is in `args[n]` in register `n`, and how many registers they need.
/// Those from `free` on hold nothing.
pub(super) fn moves(args: &[Register], free: Register) -> (Box<[Move]>, usize) {
    let (mut saves, mut moves) = (Stack::new(), Stack::new());
    let mut free = free.max(args.len() as Register);
    for (to, &from) in (0..).zip(args).filter(|&(to, &from)| to != from) {
        let is_overwritten = from < to && args[from as usize] != from;
        if is_overwritten {
            saves.push(Move { from, to: free });
            moves.push(Move { from: free, to });
            free += 1;
        } else {
            moves.push(Move { from, to });
        }
    }
    (saves.into_iter().chain(moves).collect(), free as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_choice_of_four_arguments_arrives() {
        for choice in 0..6 * 6 * 6 * 6 {
            let args = [1, 6, 36, 216].map(|place| choice / place % 6);
            let (moves, needed) = moves(&args, 6);
            let mut registers: Vec<_> = (0..needed as Register).collect();
            moves.iter().for_each(|it| registers[it.to as usize] = registers[it.from as usize]);
            assert_eq!(registers[..4], args);
        }
    }
}
