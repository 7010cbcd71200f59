//! `format/1,2,3`.

mod columns;
mod numbers;

use std::iter::Peekable;
use std::str::Chars;

use num_bigint::BigInt;

use self::columns::Columns;
use super::arguments::{NIL, atomic_text, code_char, text};
use super::streams::{self, Sink};
use super::{arithmetic, output};
use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, atom, count};
use crate::engine::prolog::streams::StreamId;
use crate::term::{Number, Term};

pub const NATIVES: Natives = &[
    ("format", 1, |call| {
        to_stream(call, call.world.streams.output, [call.heap.arg(call.goal, 0), NIL])
    }),
    ("format", 2, |call| to_stream(call, call.world.streams.output, call.args())),
    ("format", 3, |call| {
        let [target, template, values] = call.args();
        if !target.is_compound() {
            let stream = streams::output(call, target)?;
            return to_stream(call, stream, [template, values]);
        }
        let (sink, mut columns) = (Sink::of(call.heap, target)?, Columns::starting_at(0));
        format(call, &mut columns, [template, values])?;
        sink.give(call, &columns.finish())
    }),
];

fn to_stream(call: &mut Call, stream: StreamId, terms: [Term; 2]) -> Reply {
    let mut columns = Columns::starting_at(call.world.streams.column(stream));
    let result = format(call, &mut columns, terms);
    match result {
        Ok(()) => call.world.write(stream, &columns.finish()),
        Err(Signal::Error(_)) => call.world.write(stream, &columns.abandon()),
        Err(_) => {}
    }
    result.map(|()| Outcome::Succeed)
}

fn format(
    call: &mut Call,
    columns: &mut Columns,
    [template, values]: [Term; 2],
) -> Result<(), Signal> {
    let template = text(call.heap, template)?;
    let is_list = call.heap.skip_list(values).1 == NIL;
    let values = if is_list { call.heap.elements(values).collect() } else { vec![values] };
    let mut formatter = Formatter { call, columns, values: values.into_iter() };
    let mut letters = template.chars().peekable();
    while let Some(c) = letters.next() {
        if c == '~' {
            formatter.directive(&mut letters)?;
        } else {
            formatter.columns.push(c.encode_utf8(&mut [0; 4]));
        }
    }
    match formatter.values.next() {
        Some(_) => Err(formatter.mistake("too many arguments")),
        None => Ok(()),
    }
}

struct Formatter<'a, 'c> {
    call: &'a mut Call<'c>,
    columns: &'a mut Columns,
    values: std::vec::IntoIter<Term>,
}

impl Formatter<'_, '_> {
    fn mistake(&mut self, message: &str) -> Signal {
        Signal::formal(self.call.heap, "format", &[message], &[])
    }

    fn wrong_value(&mut self, letter: char, value: Term) -> Signal {
        Signal::formal(self.call.heap, "format_argument_type", &[&letter.to_string()], &[value])
    }

    fn value(&mut self) -> Result<Term, Signal> {
        self.values.next().ok_or_else(|| self.mistake("not enough arguments"))
    }

    fn number(&mut self) -> Result<Number, Signal> {
        let expression = self.value()?;
        arithmetic::value(self.call, expression)
    }

    fn integer(&mut self, letter: char) -> Result<BigInt, Signal> {
        match self.number()? {
            Number::Int(value) => Ok(value.into()),
            Number::Big(value) => Ok(value),
            float => {
                let float = self.call.heap.number(&float);
                Err(self.wrong_value(letter, float))
            }
        }
    }

    /// The number between a tilde and its letter.
    fn parameter(&mut self, letters: &mut Peekable<Chars>) -> Result<Option<usize>, Signal> {
        if letters.next_if_eq(&'`').is_some() {
            return Ok(letters.next().map(|c| c as usize));
        } else if letters.next_if_eq(&'*').is_some() {
            let given = self.value()?.as_small().and_then(|value| usize::try_from(value).ok());
            let missing = "no or negative integer for `*' argument";
            return given.map(Some).ok_or_else(|| self.mistake(missing));
        }
        let digits = std::iter::from_fn(|| letters.next_if(char::is_ascii_digit)?.to_digit(10));
        let append = |number: usize, digit| number.saturating_mul(10).saturating_add(digit);
        Ok(digits.map(|digit| digit as usize).reduce(append))
    }

    fn directive(&mut self, letters: &mut Peekable<Chars>) -> Result<(), Signal> {
        let parameter = self.parameter(letters)?;
        letters.next_if_eq(&':');
        let letter = letters.next().unwrap_or('\0');
        // A character takes up to four bytes, and the text is held once more where it goes.
        let asked = parameter.filter(|_| letter != 't').unwrap_or(0).saturating_mul(4);
        self.call.reserve(asked.saturating_add(self.columns.bytes()).saturating_mul(2))?;
        match letter {
            't' => {
                let fill = parameter.and_then(|code| char::from_u32(code as u32));
                self.columns.fill_with(fill.unwrap_or(' '));
            }
            '|' => self.columns.stop_at(parameter.unwrap_or(self.columns.column())),
            '+' => self.columns.stop_at(self.columns.last_stop() + parameter.unwrap_or(8)),
            _ => {
                let text = self.text(letter, parameter)?;
                self.call.heap.add_work(text.len() as u64);
                self.columns.push(&text);
            }
        }
        Ok(())
    }

    fn spelt(&mut self, spelling: output::Spelling) -> Result<String, Signal> {
        let value = self.value()?;
        spelling(self.call, value)
    }

    fn text(&mut self, letter: char, parameter: Option<usize>) -> Result<String, Signal> {
        Ok(match letter {
            '~' => "~".into(),
            'n' => "\n".repeat(parameter.unwrap_or(1)),
            'N' => "\n".repeat(usize::from(self.columns.column() > 0)),
            'i' => self.value().map(|_| String::new())?,
            'w' => self.spelt(output::plain)?,
            'q' => self.spelt(output::quoted)?,
            'p' => self.spelt(output::printed)?,
            'k' => self.spelt(output::canonical)?,
            'W' => {
                let (term, options) = (self.value()?, self.value()?);
                output::with_options(self.call, term, options)?
            }
            'a' | 's' | 'c' => {
                let (value, heap) = (self.value()?, &mut *self.call.heap);
                let found = match letter {
                    'a' => atomic_text(heap, value).map(Into::into),
                    's' if heap.as_number(value).is_some() => None,
                    's' => text(heap, value).ok().map(Into::into),
                    _ => code_char(value).map(|c| String::from(c).repeat(parameter.unwrap_or(1))),
                };
                found.ok_or_else(|| self.wrong_value(letter, value))?
            }
            'd' | 'D' => {
                let separator = (letter == 'D').then_some(',');
                numbers::scaled(&self.integer(letter)?, parameter.unwrap_or(0), separator)
            }
            'I' => {
                let size = parameter.filter(|&size| size > 0).unwrap_or(3);
                numbers::grouped(&self.integer(letter)?.to_string(), '_', size)
            }
            'r' | 'R' => {
                let (value, radix) = (self.integer(letter)?, parameter.unwrap_or(8));
                if !(2..=36).contains(&radix) {
                    return Err(Signal::domain(self.call.heap, "radix", count(radix)));
                }
                let digits = value.to_str_radix(radix as u32);
                if letter == 'R' { digits.to_uppercase() } else { digits }
            }
            'f' => numbers::fixed(&self.number()?, parameter.unwrap_or(6)),
            'e' => numbers::exponential(&self.number()?, parameter.unwrap_or(6)),
            'g' => numbers::general(&self.number()?, parameter.unwrap_or(6)),
            '@' => return Err(Signal::unsupported("calls a goal by ~@")),
            _ => {
                let letter = atom(&letter.to_string());
                return Err(Signal::existence(self.call.heap, "format_character", letter));
            }
        })
    }
}
