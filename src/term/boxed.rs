//! Numbers that do not fit in a word are ground compounds with a reserved name, so unification,
//! hashing and copying need no case for them.

use num_bigint::{BigInt, Sign};
use smallvec::SmallVec;

use super::{Functor, Heap, Number, Term, sym};

const FLOAT: Functor = Functor::new(sym::FLOAT, 2);

#[inline]
fn limb(value: u32) -> Term {
    Term::small(value.into()).expect("32 bits fit in a word")
}

impl Heap {
    pub fn number(&mut self, number: &Number) -> Term {
        match number {
            Number::Int(value) => Term::small(*value).unwrap_or_else(|| self.big(&(*value).into())),
            Number::Big(value) => self.big(value),
            Number::Float(value) => self.float(*value),
        }
    }

    #[inline]
    pub fn float(&mut self, value: f64) -> Term {
        // Every `nan` prints alike, so they must be one term.
        let bits = if value.is_nan() { f64::NAN } else { value }.to_bits();
        self.build(FLOAT, &[limb((bits >> 32) as u32), limb(bits as u32)])
    }

    /// The float that a resolved term is, if it is one.
    #[inline]
    pub fn as_float(&self, term: Term) -> Option<f64> {
        let [high, low] = self.raw_pair(term, FLOAT)?;
        Some(f64::from_bits((high.as_small()? << 32 | low.as_small()?) as u64))
    }

    fn big(&mut self, value: &BigInt) -> Term {
        let negative = u32::from(value.sign() == Sign::Minus);
        let (digits, start) = (value.iter_u32_digits(), self.top());
        self.cells.extend([Functor::new(sym::BIG, 1 + digits.len()).0, limb(negative)]);
        self.cells.extend(digits.map(limb));
        self.close_ground(start)
    }

    /// The integer that a resolved term is, if it is one that fits in two words.
    pub fn as_wide(&self, term: Term) -> Option<i128> {
        if !term.is_compound() || self.header(term).name() != sym::BIG {
            return term.as_small().map(i128::from);
        }
        let (&negative, limbs) = self.raw_args(term).split_first()?;
        let size = limbs.iter().try_rfold(0_i128, |high, limb| {
            Some(high.checked_mul(1 << 32)? | i128::from(limb.as_small()?))
        })?;
        Some(if negative == limb(1) { -size } else { size })
    }

    /// The number that a resolved term is, if it is one.
    pub fn as_number(&self, term: Term) -> Option<Number> {
        if !term.is_compound() {
            return term.as_small().map(Number::Int);
        }
        match self.header(term).name() {
            sym::FLOAT => self.as_float(term).map(Number::Float),
            sym::BIG => {
                let (&negative, limbs) = self.raw_args(term).split_first()?;
                let sign = if negative == limb(1) { Sign::Minus } else { Sign::Plus };
                let digits = limbs.iter().map(|limb| limb.as_small().unwrap_or_default() as u32);
                Some(BigInt::from_slice(sign, &digits.collect::<SmallVec<[_; 8]>>()).into())
            }
            _ => None,
        }
    }
}
