//! The command line.

use std::path::PathBuf;
use std::str::FromStr;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

use crate::program::Order;

const EXAMPLES: &str = "\
Examples:
  strew                                  choose a built-in example
  strew nats.pl 'nats(X)'                debug a query
  strew run nats.pl 'nats(X)'            search for an answer
  strew diagnose sort.pl                 find the faulty clause, by questions
  strew run from.pl --observe 5          look at a stream that never repeats
  strew run from.pl --infer              prove it, by guessing a lemma
  strew check nats.pl                    is the program productive?
  echo solve | strew script nats.pl      debugger commands, without a screen
  strew resume                           go on where you left off
  strew examples nats > nats.pl          copy an example

Exit codes:
  0  an answer; productive; done; the proof holds
  1  no: the search is exhausted; not productive; no proof there
  2  bad input or usage, a refused command, or a goal that has no meaning here
  3  undecided: a limit was reached, goals still wait, productivity is
     unknown, or a lemma is not proved";

/// A terminal debugger for logic-program derivations, built on structural resolution
#[derive(Parser)]
#[command(name = "strew", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
pub struct Cli {
    #[command(subcommand)]
    pub action: Option<Action>,
    /// The program to debug. Without one, the built-in examples are offered
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// The query. By default the file's first `?-` line
    pub query: Option<String>,
    #[command(flatten)]
    pub marking: MarkingArgs,
    #[command(flatten)]
    pub order: OrderArgs,
    /// Record the derivation in this new file, not in the state folder
    #[arg(long, value_name = "PATH")]
    pub journal: Option<PathBuf>,
    #[command(flatten)]
    pub look: LookArgs,
}

#[derive(Subcommand)]
pub enum Action {
    /// Reopen a derivation from its journal
    Resume {
        /// Its path, or a name that --list gives. By default the latest
        journal: Option<PathBuf>,
        /// List the automatic journals, the newest first
        #[arg(long, conflicts_with = "journal")]
        list: bool,
        #[command(flatten)]
        look: LookArgs,
    },
    /// Search for answers and print them
    #[command(
        after_help = "Examples:\n  strew run nat.pl 'nat(X)' --answers 3\n  strew run from.pl 'from(0,X)' --observe 5 --json"
    )]
    Run(RunArgs),
    /// Find the clause behind a wrong answer, a missing answer or an endless run
    #[command(
        after_help = "Without an oracle, it asks whether goals are right. It exits with 0 if it locates a fault, 1 if there is none, and 3 if it cannot tell.\n\nExamples:\n  strew diagnose sort.pl\n  strew diagnose sort.pl 'sort_([2,1,2],S)' --oracle solution.pl --json"
    )]
    Diagnose(DiagnoseArgs),
    /// Check a program for observational productivity
    Check {
        #[command(flatten)]
        program: ProgramArgs,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Prove the lemmas that a program states
    Prove {
        #[command(flatten)]
        program: ProgramArgs,
        /// Print JSON, one object for each lemma
        #[arg(long)]
        json: bool,
    },
    /// Run debugger commands from standard input, without a screen
    #[command(
        after_help = "FILE may also be a journal, which is read and not changed. The command `help` lists all commands.\n\nExample:\n  printf 'step 0.0\\nloop 0.0.0 0\\nshow 3\\n' | strew script zeros.pl"
    )]
    Script(ScriptArgs),
    /// Check the proof in a journal, independently of how it was found
    Verify {
        /// The journal
        journal: PathBuf,
        /// The step whose tree holds the proof. By default the one that was in view
        #[arg(long, value_name = "STEP")]
        step: Option<u32>,
        /// Check the derivation of this lemma, not the query's
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
        lemma: Option<u32>,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Show SLD, rewriting-only and structural reduction side by side
    Reductions {
        #[command(flatten)]
        program: ProgramArgs,
        /// The query. By default the file's first `?-` line
        query: Option<String>,
        /// How many steps each may take
        #[arg(long, default_value_t = 12, value_parser = clap::value_parser!(u32).range(1..=100_000))]
        steps: u32,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// List the built-in examples, or print one
    Examples {
        /// The example to print
        name: Option<String>,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
}

#[derive(Args)]
pub struct MarkingArgs {
    /// Mark more predicates coinductive: `p/1,q/2`, `all`, or `unmarked`
    #[arg(long, value_name = "PREDICATES")]
    pub coinductive: Vec<String>,
    /// Mark predicates recurrent: coinductive, and free to loop through inductive goals
    #[arg(long, value_name = "PREDICATES")]
    pub recurrent: Vec<String>,
}

impl MarkingArgs {
    pub fn is_empty(&self) -> bool {
        self.coinductive.is_empty() && self.recurrent.is_empty()
    }
}

#[derive(Args)]
pub struct LookArgs {
    /// Draw with ASCII characters only
    #[arg(long)]
    pub ascii: bool,
}

#[derive(Args)]
pub struct ProgramArgs {
    /// The program
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    #[command(flatten)]
    pub marking: MarkingArgs,
}

#[derive(Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub program: ProgramArgs,
    /// The query. By default the file's first `?-` line
    pub query: Option<String>,
    /// How many answers to print
    #[arg(long, value_name = "N|all", default_value = "1")]
    pub answers: Answers,
    /// How to search. By default `prolog` if the query can reach an ordered goal, such as a cut or
    /// `write`, and otherwise `fair`
    #[arg(long, value_enum, conflicts_with_all = ["prolog", "structural"])]
    strategy: Option<RunStrategy>,
    #[command(flatten)]
    order: OrderArgs,
    /// Look for observations of this depth, for streams that never repeat
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..u64::from(u32::MAX) as i64))]
    pub observe: Option<u32>,
    /// Guess lemmas for coinductive goals that keep growing, and prove them
    #[arg(long, conflicts_with = "observe")]
    pub infer: bool,
    /// Give up after this many steps, not after 7 seconds or 500 MB
    #[arg(long, value_name = "STEPS")]
    pub limit: Option<u64>,
    /// Print JSON, one object a line
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct DiagnoseArgs {
    #[command(flatten)]
    pub program: ProgramArgs,
    /// The query. By default the file's first `?-` line
    pub query: Option<String>,
    /// A correct program that answers the questions, such as the last version that worked
    #[arg(long, value_name = "GOOD.pl", value_hint = ValueHint::FilePath)]
    pub oracle: Option<PathBuf>,
    /// Take the run to be endless after this many steps, not after 7 seconds or 500 MB
    #[arg(long, value_name = "STEPS")]
    pub limit: Option<u64>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct ScriptArgs {
    #[command(flatten)]
    pub program: ProgramArgs,
    /// The query. By default the file's first `?-` line
    pub query: Option<String>,
    #[command(flatten)]
    pub order: OrderArgs,
    /// Record the derivation in this new file
    #[arg(long, value_name = "PATH")]
    pub journal: Option<PathBuf>,
    /// Print JSON for `show` and `status`, and nothing for other commands
    #[arg(long)]
    pub json: bool,
}

#[derive(Args, Clone, Copy)]
pub struct OrderArgs {
    /// Go in Prolog's order, whatever the query can reach
    #[arg(long, conflicts_with = "structural")]
    prolog: bool,
    /// Go by structural resolution, whatever the query can reach
    #[arg(long)]
    structural: bool,
}

impl OrderArgs {
    pub fn asked(self) -> Option<Order> {
        self.prolog.then_some(Order::Prolog).or(self.structural.then_some(Order::Structural))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum RunStrategy {
    /// Finds every inductive answer sooner or later, and none twice
    Fair,
    /// Depth first, with the occurs check and loops tried first; pure goals only
    Depth,
    /// As SWI-Prolog runs it, with cut, exceptions, the database and output
    Prolog,
}

impl RunArgs {
    /// The strategy that was asked for, if any was.
    pub fn strategy(&self) -> Option<RunStrategy> {
        self.strategy.or(self.order.asked().map(|order| match order {
            Order::Prolog => RunStrategy::Prolog,
            Order::Structural => RunStrategy::Fair,
        }))
    }
}

/// How many answers are wanted.
#[derive(Clone, Copy)]
pub struct Answers(pub u64);

impl FromStr for Answers {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let count = if text == "all" { Some(u64::MAX) } else { text.parse().ok() };
        count.filter(|&count| count > 0).map(Self).ok_or("expected a number from 1 up, or `all`")
    }
}
