//! Runs every program under `tests/lang` and `examples`, and every `bombardo` or `scheme` block of
//! the README and the docs, against the expectations in its comments:
//!
//! ```text
//! ; => TEXT       the next line of output (or all of it, in a sibling NAME.out)
//! ; error: TEXT   exit status 1, with TEXT on standard error
//! ; status: N     another exit status
//! ; flags: WORDS  options for the interpreter
//! ; memory: MB    the most resident memory allowed, checked on Linux
//! ; stress: off   do not also run it under GC stress
//! ```
//!
//! A sibling NAME.in is its standard input. It runs in a scratch copy of its folder. A file under
//! `tests/lang` that expects nothing is there for others to load, and is not run.
//!
//! In a block marked `bombardo values` or `scheme values`, `; =>` gives a form's written value.
//!
//! `BOMBARDO_TEST_WRAPPER` is a command to run the interpreter under, such as `valgrind -q`.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitCode, ExitStatus, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{env, io, thread};

use libtest_mimic::{Arguments, Failed, Trial};

/// A guard against hangs, far above what any case needs.
const PATIENCE: Duration = Duration::from_secs(300);

const STRESS_MODES: [(&str, &[&str]); 2] =
    [("stress", &["--gc-stress"]), ("incremental", &["--gc-stress", "--gc-incremental"])];

fn main() -> io::Result<ExitCode> {
    let mut cases = Vec::new();
    for path in files_under(Path::new("tests/lang"), true)? {
        cases.extend(Case::from_file(&path)?.filter(Case::expects_something));
    }
    for path in files_under(Path::new("examples"), false)? {
        cases.extend(Case::from_file(&path)?);
    }
    for page in files_under(Path::new("docs"), true)?.into_iter().chain(["README.md".into()]) {
        if page.extension().is_some_and(|extension| extension == "md") && page.exists() {
            cases.extend(Case::from_page(&page)?);
        }
    }
    let trials = cases.into_iter().flat_map(Case::trials).collect();
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

fn files_under(folder: &Path, recursive: bool) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten() {
        let path = entry?.path();
        if !path.is_dir() {
            files.push(path);
        } else if recursive {
            files.extend(files_under(&path, true)?);
        }
    }
    files.sort();
    Ok(files)
}

struct Case {
    name: String,
    /// What to copy beside the program, if anything.
    folder: Option<PathBuf>,
    file_name: PathBuf,
    /// In any encoding.
    source: Vec<u8>,
    input: Option<PathBuf>,
    output: Option<String>,
}

impl Case {
    fn from_file(path: &Path) -> io::Result<Option<Case>> {
        if !path.extension().is_some_and(|extension| extension == "brd" || extension == "scm") {
            return Ok(None);
        }
        let sibling = |extension| Some(path.with_extension(extension)).filter(|path| path.exists());
        Ok(Some(Case {
            name: path.strip_prefix("tests/lang").unwrap_or(path).display().to_string(),
            folder: path.parent().map(Path::to_owned),
            file_name: path.file_name().unwrap_or_default().into(),
            source: fs::read(path)?,
            input: sibling("in"),
            output: sibling("out").map(fs::read_to_string).transpose()?,
        }))
    }

    fn from_page(page: &Path) -> io::Result<Vec<Case>> {
        let text = fs::read_to_string(page)?;
        let mut lines = text.lines().zip(1..);
        let mut cases = Vec::new();
        while let Some((line, number)) = lines.next() {
            let fence = line.trim().strip_suffix(" values");
            let (file_name, show) = match fence.unwrap_or(line.trim()) {
                "```bombardo" => ("example.brd", "(print (toString FORM))"),
                "```scheme" => ("example.scm", "(begin (write FORM) (newline))"),
                _ => continue,
            };
            let block =
                lines.by_ref().map(|(line, _)| line).take_while(|line| line.trim() != "```");
            let block: String = block.flat_map(|line| [line, "\n"]).collect();
            cases.push(Case {
                name: format!("{}:{number}", page.display()),
                folder: None,
                file_name: file_name.into(),
                source: if fence.is_some() { showing_values(&block, show) } else { block }.into(),
                input: None,
                output: None,
            });
        }
        Ok(cases)
    }

    /// The text after each `; name`.
    fn marks(&self, name: &str) -> Vec<String> {
        let mark = format!("; {name}");
        let source = String::from_utf8_lossy(&self.source);
        let texts = source.lines().filter_map(|line| Some(line.split_once(&mark)?.1));
        texts.map(|text| text.strip_prefix(' ').unwrap_or(text).to_owned()).collect()
    }

    fn expects_something(&self) -> bool {
        self.output.is_some()
            || ["=>", "error:", "status:"].iter().any(|name| !self.marks(name).is_empty())
    }

    fn trials(self) -> Vec<Trial> {
        let stressed = !self.marks("stress:").iter().any(|mark| mark.trim() == "off");
        let case = Arc::new(self);
        let trial = |name: String, options: &'static [&str]| {
            let case = Arc::clone(&case);
            Trial::test(name, move || case.check(options))
        };
        let mut trials = vec![trial(case.name.clone(), &[])];
        for (mode, options) in STRESS_MODES.into_iter().filter(|_| stressed) {
            trials.push(trial(format!("{} ({mode})", case.name), options));
        }
        trials
    }

    fn check(&self, options: &[&str]) -> Result<(), Failed> {
        let run = self.run(options)?;
        let errors = self.marks("error:");
        let status = match self.marks("status:").first() {
            Some(status) => status.trim().parse()?,
            None => i32::from(!errors.is_empty()),
        };
        if run.status.code() != Some(status) {
            return Err(format!("expected status {status}, got {}\n{}", run.status, run.err).into());
        }
        self.check_output(&run.out)?;
        if let Some(missing) = errors.iter().find(|text| !run.err.contains(*text)) {
            return Err(format!("standard error lacks {missing:?}:\n{}", run.err).into());
        }
        for limit in self.marks("memory:") {
            if options.is_empty() && wrapper().is_empty() && run.peak_mb > limit.trim().parse()? {
                return Err(format!("{} MB resident, over {limit}", run.peak_mb).into());
            }
        }
        Ok(())
    }

    fn check_output(&self, output: &str) -> Result<(), Failed> {
        let expected = match &self.output {
            Some(text) => text.lines().map(str::to_owned).collect(),
            None => self.marks("=>"),
        };
        let (mut expected, mut actual) = (expected.iter().map(String::as_str), output.lines());
        for number in 1.. {
            match (expected.next(), actual.next()) {
                (None, None) => break,
                (want, got) if want == got => {}
                (want, got) => {
                    let [want, got] = [want, got].map(|line| line.unwrap_or("the end of output"));
                    let problem =
                        format!("line {number}\nexpected {want:.500}\n but got {got:.500}");
                    return Err(problem.into());
                }
            }
        }
        Ok(())
    }

    fn run(&self, options: &[&str]) -> io::Result<Run> {
        let scratch = tempfile::tempdir()?;
        let [work, out, err] = ["work", "out", "err"].map(|name| scratch.path().join(name));
        fs::create_dir(&work)?;
        if let Some(folder) = &self.folder {
            copy_folder(folder, &work)?;
        }
        fs::write(work.join(&self.file_name), without_error_marks(&self.source))?;

        let mut words = wrapper();
        words.push(env!("CARGO_BIN_EXE_bombardo").to_owned());
        let child = Command::new(&words[0])
            .args(&words[1..])
            .args(options)
            .args(self.marks("flags:").join(" ").split_whitespace())
            .arg(&self.file_name)
            .current_dir(&work)
            .env_remove("BOMBARDO_PATH")
            .stdin(
                self.input.as_ref().map(File::open).transpose()?.map_or(Stdio::null(), Stdio::from),
            )
            .stdout(File::create(&out)?)
            .stderr(File::create(&err)?)
            .spawn()?;
        let (status, peak_mb) = watch(child)?;
        let read = |path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ok(Run { status, out: read(&out)?, err: read(&err)?, peak_mb })
    }
}

/// A program that prints each form of `block` that has an expectation. A form starts on a line that
/// is not indented.
fn showing_values(block: &str, show: &str) -> String {
    // A Scheme program that starts with `import` would see nothing else.
    let mut program = "0\n".to_owned();
    let mut form_start = program.len();
    for line in block.lines() {
        if !line.starts_with([' ', ')', ';']) {
            form_start = program.len();
        }
        match line.split_once("; =>") {
            Some((end, value)) => {
                let form = program.split_off(form_start) + end;
                program += &format!("{} ; =>{value}\n", show.replace("FORM", &form));
            }
            None => program.extend([line, "\n"]),
        }
    }
    program
}

struct Run {
    status: ExitStatus,
    out: String,
    err: String,
    peak_mb: u64,
}

fn wrapper() -> Vec<String> {
    let command = env::var("BOMBARDO_TEST_WRAPPER").unwrap_or_default();
    command.split_whitespace().map(str::to_owned).collect()
}

fn copy_folder(from: &Path, to: &Path) -> io::Result<()> {
    for file in files_under(from, true)? {
        let copy = to.join(file.strip_prefix(from).map_err(io::Error::other)?);
        fs::create_dir_all(copy.parent().unwrap_or(to))?;
        fs::write(copy, fs::read(file)?)?;
    }
    Ok(())
}

/// Error reports quote the source, so the text that they should contain must not be in it.
fn without_error_marks(source: &[u8]) -> Vec<u8> {
    const MARK: &[u8] = b"; error:";
    let mark_in = |line: &[u8]| line.windows(MARK.len()).position(|window| window == MARK);
    let lines = source.split(|&byte| byte == b'\n');
    lines.map(|line| &line[..mark_in(line).unwrap_or(line.len())]).collect::<Vec<_>>().join(&b'\n')
}

/// Waits for the child, and gives the last peak of resident memory that it was seen to have.
fn watch(mut child: Child) -> io::Result<(ExitStatus, u64)> {
    let (start, mut peak_mb) = (Instant::now(), 0);
    loop {
        peak_mb = peak_resident_mb(child.id()).unwrap_or(peak_mb);
        if let Some(status) = child.try_wait()? {
            return Ok((status, peak_mb));
        }
        if start.elapsed() > PATIENCE && wrapper().is_empty() {
            child.kill()?;
        }
        thread::sleep((start.elapsed() / 8).min(Duration::from_millis(10)));
    }
}

fn peak_resident_mb(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(kilobytes.trim().trim_end_matches(" kB").parse::<u64>().ok()? / 1024)
}
