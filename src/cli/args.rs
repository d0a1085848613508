//! The command line, as `clap` reads it.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum, value_parser};

use super::signals::Flag;
use crate::differential::features::{self, Features};
use crate::differential::{Dialect, LARGEST_SIZE, Profile};
use crate::explain::derive::MAX_DEPTH;
use crate::explain::page::DEFAULT_STEPS;
use crate::lref::print::DEFAULT_WIDTH;
use crate::lwhile::print::Spelling;
use crate::program::LANGUAGES;
use crate::source::Result;
use crate::source::console::{Console, Reuse};
use crate::translate::forms::Form;
use crate::{Engine, Language, Options};

/// Runs L_While and L_Ref, translates one into the other, and tests that both runs agree.
#[derive(Parser)]
#[command(name = "whileref", version, arg_required_else_help = true)]
#[command(after_help = "Examples:
  whileref run -e 'x := 6 * 7'
  whileref translate gcd.while --side-by-side
  whileref check gcd.while counter.ref
  whileref diff gcd.while
  whileref equiv gcd.while mine.while by-hand.ref
  whileref fuzz --profile core --against 'python3 mine.py'
  whileref grade submissions/* --against 'python3 main.py' --csv marks.csv
  whileref generate -o tests
  whileref trace counter.ref
  whileref derive gcd.while --format latex
  whileref view gcd.while -o gcd.html
  whileref repl --lang ref
  whileref completions bash")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON object for each program, errors included
    #[arg(long, global = true, help_heading = "Output")]
    pub json: bool,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", help_heading = "Output")]
    pub color: ColorChoice,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program
    #[command(after_help = "Example:\n  whileref run -e 's := 0; for (i in 1..n) s := s + i' --set n=10")]
    Run(Run),
    /// Print the translation of a program into L_Ref
    #[command(
        after_help = "Example:\n  whileref translate -e 'n := 3; while n > 0 do n := n - 1' --side-by-side"
    )]
    Translate(Translate),
    /// Print types, or what each variable can hold, and run nothing
    #[command(after_help = "Example:\n  whileref check --lang ref -e 'let r = ref(1) in r'")]
    Check(Check),
    /// Run L_While programs both ways, and compare the runs
    #[command(after_help = "Example:\n  whileref diff -e 'x := 1; while x < 100 do x := x * 2'")]
    Diff(Diff),
    /// Search for an input on which two programs differ
    #[command(after_help = "Example:\n  echo 'y := x + x' | whileref equiv - -e 'y := 2 * x'")]
    Equiv(Equiv),
    /// Search generated programs for one on which two runs part
    #[command(after_help = "Example:\n  whileref fuzz --count 500 --seed 7")]
    Fuzz(Fuzz),
    /// Score the interpreter in each folder on the same programs
    #[command(after_help = "Example:\n  whileref grade . --count 40 --against 'whileref run -'")]
    #[command(mut_arg("against", |against| against.required(true)))]
    Grade(Grade),
    /// Write the programs of `grade` with their results, for another test harness
    #[command(after_help = "Example:\n  whileref generate -o tests --profile core --allow division,for")]
    Generate(Generate),
    /// Print a run step by step
    #[command(after_help = "Example:\n  whileref trace --lang ref -e 'let r = ref(42) in r := 17; !r'")]
    Trace(Trace),
    /// Print the big-step derivation tree, or the typing derivation
    #[command(after_help = "Example:\n  whileref derive -e 'x := 1; while x < 2 do x := x + 1'")]
    Derive(Derive),
    /// Write one self-contained page that steps through a run
    #[command(after_help = "Example:\n  whileref view -e 'x := 1; while x < 9 do x := x * 2' -o page.html")]
    View(View),
    /// Start an interactive session
    #[command(after_help = "Example:\n  whileref repl --lang ref")]
    Repl(Repl),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  whileref completions bash")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Input {
    /// A file, or `-` for standard input
    #[arg(required_unless_present = "text", conflicts_with = "text")]
    pub program: Option<PathBuf>,
    #[command(flatten)]
    pub inline: Inline,
}

#[derive(Args)]
pub struct Inline {
    /// The text of the program, in the place of a file
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// The program's language [default: by the file's extension, or else while]
    #[arg(long, value_parser = languages(LANGUAGES.len()))]
    pub lang: Option<Language>,
}

fn languages(count: usize) -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(LANGUAGES[..count].iter().map(|entry| entry.1))
        .map(|name| Language::named(&name).unwrap_or_default())
}

/// What changes the meaning of a program.
#[derive(Args)]
pub struct Meaning {
    /// Give an L_While variable its first value, or an L_Ref function a field; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// What reading an unset L_While variable gives
    #[arg(long, default_value = "error")]
    pub unset: Unset,
    /// Skip L_Ref's type checker
    #[arg(long)]
    pub untyped: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Unset {
    Error,
    Zero,
}

/// What a run needs.
#[derive(Args)]
pub struct Running {
    #[command(flatten)]
    pub meaning: Meaning,
    /// The integers that the program reads [default: standard input]
    #[arg(long = "input", value_name = "TEXT", allow_hyphen_values = true)]
    pub input_text: Option<String>,
    /// Allow at most N entries into a loop body (L_While), or N function calls
    #[arg(long, value_name = "N")]
    pub fuel: Option<u64>,
    /// Bound the store and the call stack together, as in 512M [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<usize>,
}

fn size(text: &str) -> Result<usize, String> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let unit = unit.trim().to_ascii_lowercase();
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(|known| *known == unit.trim_end_matches('b').trim_end_matches('i'));
    let bytes = digits
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| (number * 1024f64.powi(power as i32)) as usize);
    bytes.filter(|bytes| *bytes > 0).ok_or_else(|| "write a size such as 64K, 512M or 2G".to_owned())
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum EngineName {
    While,
    Vm,
    Stepper,
}

#[derive(Args)]
pub struct Evaluation {
    #[command(flatten)]
    pub input: Input,
    /// What runs it [default: while for L_While]; the other two run a translation
    #[arg(long)]
    pub engine: Option<EngineName>,
    #[command(flatten)]
    pub running: Running,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub evaluation: Evaluation,
    /// Also print the reachable cells by label, so that aliases show
    #[arg(long)]
    pub store: bool,
}

/// The form of an L_While program's translation.
#[derive(Args)]
pub struct Shape {
    /// Make it a function from the program's inputs to its final state
    #[arg(long)]
    pub as_function: bool,
    /// As on a slide: each cell starts at 0 or false, and nothing is checked
    #[arg(long)]
    pub plain: bool,
}

#[derive(Args)]
pub struct Translate {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub shape: Shape,
    #[command(flatten)]
    pub meaning: Meaning,
    /// The width to keep the translation within
    #[arg(long, value_name = "N", default_value_t = DEFAULT_WIDTH)]
    pub width: usize,
    /// Write it to a file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Set each statement beside what it became
    #[arg(long)]
    pub side_by_side: bool,
}

#[derive(Args)]
pub struct Check {
    /// Files, or `-` for standard input
    #[arg(required_unless_present = "text")]
    pub programs: Vec<PathBuf>,
    #[command(flatten)]
    pub inline: Inline,
    #[command(flatten)]
    pub meaning: Meaning,
}

/// Another interpreter of L_While.
#[derive(Args)]
pub struct Outside {
    /// A shell command that reads a program on its standard input and prints the final state
    #[arg(long, value_name = "CMD")]
    pub against: Option<String>,
    /// How long that command may take for one program
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = duration)]
    pub timeout: std::time::Duration,
    /// How that command gets the program: on its standard input, or by one more argument
    #[arg(long, value_name = "HOW", default_value = "stdin")]
    pub pass: Pass,
    #[command(flatten)]
    pub conventions: Conventions,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Pass {
    Stdin,
    File,
    Argument,
}

/// What a course asks of an interpreter.
#[derive(Args)]
pub struct Conventions {
    /// The part of L_While to use: all, or what a first homework interpreter has [default: full]
    #[arg(long)]
    pub profile: Option<ProfileName>,
    /// How operators are written: as `==` and `&&`, or as `=` and `∧` [default: ascii]
    #[arg(long)]
    pub spelling: Option<SpellingName>,
    /// Add these features to the profile
    #[arg(long, value_name = "FEATURE,…", value_delimiter = ',', value_parser = feature())]
    pub allow: Vec<Features>,
    /// Take these features from the profile; they are the same as for --allow
    #[arg(long, value_name = "FEATURE,…", value_delimiter = ',', value_parser = feature(), hide_possible_values = true)]
    pub avoid: Vec<Features>,
}

fn feature() -> impl TypedValueParser<Value = Features> {
    PossibleValuesParser::new(features::NAMES).map(|name| Features::named(&name))
}

fn duration(text: &str) -> Result<std::time::Duration, String> {
    let (number, scale) =
        text.strip_suffix("ms").map_or((text.trim_end_matches('s'), 1.0), |number| (number, 0.001));
    let seconds = number
        .trim()
        .parse::<f64>()
        .ok()
        .map(|number| number * scale)
        .filter(|seconds| *seconds > 0.0 && *seconds < 1e9);
    seconds
        .map(std::time::Duration::from_secs_f64)
        .ok_or_else(|| "write a number of seconds, such as 5 or 0.5".to_owned())
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum ProfileName {
    Full,
    Core,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum SpellingName {
    Ascii,
    Math,
}

#[derive(Args)]
pub struct Diff {
    /// Files, folders to search for .while files, or `-` for standard input
    #[arg(required_unless_present = "text")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub inline: Inline,
    /// A translation written by hand, to put in the place of ours
    #[arg(long, value_name = "MINE.ref", conflicts_with = "against")]
    pub with: Option<PathBuf>,
    #[command(flatten)]
    pub outside: Outside,
    #[command(flatten)]
    pub running: Running,
}

#[derive(Args)]
pub struct Jobs {
    /// How many to try at once [default: one for each core]
    #[arg(id = "jobs", long, value_name = "N", value_parser = value_parser!(u16).range(1..=1_024))]
    pub count: Option<u16>,
}

#[derive(Args)]
pub struct Equiv {
    /// The L_While program that is taken to be right
    pub reference: PathBuf,
    /// L_While programs, L_Ref functions from the inputs to the results, or folders of them
    #[arg(required_unless_present = "text")]
    pub candidates: Vec<PathBuf>,
    #[command(flatten)]
    pub inline: Inline,
    /// Count only inputs on which this is true; may be repeated
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub assume: Vec<String>,
    /// Compare only these variables, and the output [default: the reference's inputs and all that it assigns]
    #[arg(long, value_name = "x,y", value_delimiter = ',')]
    pub observe: Option<Vec<String>>,
    /// How many inputs to try
    #[arg(long, value_name = "N", default_value_t = 2_000, value_parser = value_parser!(u64).range(1..=10_000_000))]
    pub count: u64,
    /// The same seed and options give the same inputs
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    #[command(flatten)]
    pub jobs: Jobs,
    #[command(flatten)]
    pub running: Running,
}

#[derive(Args)]
pub struct Fuzz {
    /// How many programs to try
    #[arg(long, value_name = "N", default_value_t = 2_000)]
    pub count: u64,
    /// The same seed and options give the same programs
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// About how many statements a program has at most
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = value_parser!(u16).range(1..=1_000))]
    pub size: u16,
    #[command(flatten)]
    pub jobs: Jobs,
    /// Keep a counterexample as a file in this folder
    #[arg(long, value_name = "DIR")]
    pub save: Option<PathBuf>,
    /// Try every L_While program up to this size, and not random ones
    #[arg(long, value_name = "SIZE", value_parser = value_parser!(u8).range(1..=LARGEST_SIZE as i64))]
    pub exhaustive: Option<u8>,
    /// The language to generate
    #[arg(long, default_value = "while", value_parser = languages(2))]
    pub lang: Language,
    #[command(flatten)]
    pub outside: Outside,
    #[command(flatten)]
    pub running: Running,
}

/// Which programs a class is marked on.
#[derive(Args)]
pub struct Exam {
    /// How many programs to make
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = value_parser!(u64).range(0..=100_000))]
    pub count: u64,
    /// The same seed and options give the same programs
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// About how many statements a program that mixes the features has at most
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = value_parser!(u16).range(1..=1_000))]
    pub size: u16,
    #[command(flatten)]
    pub jobs: Jobs,
    #[command(flatten)]
    pub running: Running,
}

#[derive(Args)]
pub struct Grade {
    /// One folder for each submission; the command is run inside it
    #[arg(required = true)]
    pub folders: Vec<PathBuf>,
    /// Write the table of marks to this file, for a spreadsheet
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Also mark on the .while files in this folder; may be repeated
    #[arg(long, value_name = "DIR")]
    pub programs: Vec<PathBuf>,
    #[command(flatten)]
    pub outside: Outside,
    #[command(flatten)]
    pub exam: Exam,
}

#[derive(Args)]
pub struct Generate {
    /// The folder to write NAME.while and NAME.expected to
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
    /// Makes no difference to the files; it is here so that the options of `grade` can be reused
    #[arg(long, value_name = "HOW", hide = true)]
    pub pass: Option<Pass>,
    #[command(flatten)]
    pub conventions: Conventions,
    #[command(flatten)]
    pub exam: Exam,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Latex,
}

#[derive(Args)]
pub struct Trace {
    #[command(flatten)]
    pub evaluation: Evaluation,
    /// How to write it
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Write a whole LaTeX document, and not a fragment
    #[arg(long)]
    pub standalone: bool,
    /// Print terms, states and stores whole
    #[arg(long)]
    pub full: bool,
}

#[derive(Args)]
pub struct Derive {
    #[command(flatten)]
    pub shown: Trace,
    /// Print the typing derivation
    #[arg(long)]
    pub typing: bool,
    /// Cut the tree at this depth [default: where it is still readable]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MAX_DEPTH as i64))]
    pub depth: Option<u16>,
}

#[derive(Args)]
pub struct View {
    #[command(flatten)]
    pub evaluation: Evaluation,
    #[command(flatten)]
    pub shape: Shape,
    /// The page to write
    #[arg(short, long, value_name = "PAGE.html")]
    pub output: PathBuf,
    /// Cut the run after so many steps
    #[arg(long, value_name = "N", default_value_t = DEFAULT_STEPS as u32, value_parser = value_parser!(u32).range(1..=1_000_000))]
    pub steps: u32,
}

#[derive(Args)]
pub struct Repl {
    /// The language to begin in
    #[arg(long, default_value = "while", value_parser = languages(LANGUAGES.len()))]
    pub lang: Language,
    #[command(flatten)]
    pub running: Running,
}

impl Meaning {
    pub fn options(&self) -> Result<Options> {
        let mut options = Options { is_untyped: self.untyped, ..Options::default() };
        options.start.unset_is_zero = self.unset == Unset::Zero;
        self.set.iter().try_fold(options, |options, setting| {
            let form = "write it as `--set x=5` or `--set b=true`";
            let (name, value) = setting
                .split_once('=')
                .ok_or_else(|| crate::Error::usage(format!("`--set {setting}` lacks a value")).help(form))?;
            options.set(name.trim(), value.trim()).map_err(|error| error.help(form))
        })
    }
}

impl Shape {
    pub fn applied_to(&self, options: Options) -> Options {
        Options { form: Form { is_plain: self.plain, is_function: self.as_function }, ..options }
    }
}

impl Running {
    /// `reuse` says how often the command reads the input. The output is dropped.
    pub fn options(&self, reuse: Reuse, interrupt: Option<Flag>) -> Result<Options> {
        let mut options = self.meaning.options()?;
        options.limits.interrupt = interrupt;
        let limits = options.limits.clone();
        options.start.console = match &self.input_text {
            Some(text) => Console::reading(text),
            None => Console::supplied_by(move || super::stdin::piece(&limits), reuse),
        };
        options.limits.fuel = self.fuel;
        options.limits.max_memory = self.max_memory.unwrap_or(options.limits.max_memory);
        Ok(options)
    }
}

impl Evaluation {
    pub fn options(&self, reuse: Reuse, interrupt: Option<Flag>) -> Result<Options> {
        let engine = self.engine.map(|name| match name {
            EngineName::While => Engine::While,
            EngineName::Vm => Engine::Vm,
            EngineName::Stepper => Engine::Stepper,
        });
        Ok(Options { engine, ..self.running.options(reuse, interrupt)? })
    }
}

impl Outside {
    /// Our own translation is also tested on what other courses write.
    pub fn dialect(&self) -> Dialect {
        let dialect = self.conventions.dialect();
        let is_free = self.against.is_none() && !self.conventions.narrows();
        if is_free { Dialect { profile: Profile::Courses, ..dialect } } else { dialect }
    }
}

impl Conventions {
    pub fn dialect(&self) -> Dialect {
        let profile = if self.profile == Some(ProfileName::Core) { Profile::Core } else { Profile::Full };
        let spelling =
            if self.spelling == Some(SpellingName::Math) { Spelling::Math } else { Spelling::Ascii };
        let all = |features: &[Features]| features.iter().fold(Features::NONE, |all, one| all | *one);
        Dialect { spelling, ..Dialect::of(profile).adjusted(all(&self.allow), all(&self.avoid)) }
    }

    fn narrows(&self) -> bool {
        self.profile.is_some() || !self.allow.is_empty() || !self.avoid.is_empty()
    }

    /// Unless all is left as it is by default.
    pub fn chosen(&self) -> Option<Dialect> {
        (self.narrows() || self.spelling.is_some()).then(|| self.dialect())
    }
}
