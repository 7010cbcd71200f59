//! Random numbers and the clocks.

use num_bigint::{BigInt, Sign};

use super::arguments::give_number;
use crate::engine::prolog::inputs::Clock;
use crate::engine::prolog::native::{Call, Natives, Outcome};
use crate::engine::prolog::signal::{Signal, count};
use crate::term::{Number, Symbol};

pub const NATIVES: Natives = &[
    ("get_time", 1, |call| {
        let now = seconds(clock(call)?.wall);
        give_number(call, call.heap.arg(call.goal, 0), &now)
    }),
    ("$clocks", 3, |call| {
        let ([cpu, elapsed, wall], now) = (call.args(), clock(call)?);
        let began = call.inputs.clock(0).map(|first| first.wall.saturating_sub(first.cpu))?;
        let readings =
            [(cpu, now.cpu), (elapsed, now.wall.saturating_sub(began)), (wall, now.wall)];
        Ok(readings.iter().all(|&(term, micros)| call.unify(term, count(micros as usize))).into())
    }),
    ("$inferences", 1, |call| {
        call.equate(call.heap.arg(call.goal, 0), count(call.inferences as usize))
    }),
    ("set_random", 1, |call| {
        let [option] = call.args();
        let Some([seed]) = call.heap.unpack(option, Symbol::new("seed")) else {
            return Err(Signal::unsupported("sets the state of the random numbers"));
        };
        if let Some(seed) = seed.as_small() {
            call.world.readings.random = Some(seed as u64);
        }
        Ok(Outcome::Succeed)
    }),
];

pub fn clock(call: &mut Call) -> Result<Clock, Signal> {
    let reading = call.inputs.clock(call.world.readings.clocks)?;
    call.world.readings.clocks += 1;
    Ok(reading)
}

pub fn seconds(micros: u64) -> Number {
    Number::Float(micros as f64 / 1e6)
}

/// SplitMix64. Journals hold only the seed, so these numbers must never change.
fn random_word(call: &mut Call) -> Result<u64, Signal> {
    let state = call.world.readings.random.map_or_else(|| call.inputs.seed(), Ok)?;
    let state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    call.world.readings.random = Some(state);
    let word = (state ^ state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    Ok(word ^ word >> 31)
}

/// Strictly between 0 and 1.
pub fn random_float(call: &mut Call) -> Result<Number, Signal> {
    Ok(Number::Float(((random_word(call)? >> 12) as f64 + 0.5) / (1_u64 << 52) as f64))
}

/// From 0 up to a positive bound, which is left out. A spare word makes the bias negligible.
pub fn random_below(call: &mut Call, bound: &BigInt) -> Result<Number, Signal> {
    let mut bytes = Vec::new();
    for _ in 0..bound.bits() / 64 + 2 {
        bytes.extend(random_word(call)?.to_le_bytes());
    }
    Ok((BigInt::from_bytes_le(Sign::Plus, &bytes) % bound).into())
}
