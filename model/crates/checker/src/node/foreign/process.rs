//! A child process that answers each line with a line, within a time limit, and that never outlives its owner.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use pcep_io::Error;

const MOST_MIB: u64 = 16;
/// How long a program has to end by itself, once its input or its output has.
const GRACE: Duration = Duration::from_millis(500);

pub struct Process {
    child: Child,
    guard: Option<Child>,
    /// A thread does the writing and the reading, since either may block for ever.
    questions: Option<Sender<String>>,
    answers: Receiver<Vec<u8>>,
}

impl Process {
    pub fn start(program: &str, arguments: &[String], directory: &Path) -> io::Result<Self> {
        // The platforms differ on the folder that a relative path to a program starts from.
        let mut command = match Path::new(program).components().count() {
            1 => Command::new(program),
            _ => Command::new(directory.join(program)),
        };
        (command.args(arguments).current_dir(directory))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let guard = guard(&mut command);
        let mut child = match command.spawn() {
            Ok(child) => child,
            Err(error) => {
                release(guard);
                return Err(error);
            }
        };
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (mut input, output) = pipes.expect("both are piped");
        let (questions, asked) = mpsc::channel::<String>();
        let (answered, answers) = mpsc::channel();
        thread::spawn(move || {
            let mut output = BufReader::new(output);
            for question in asked {
                // A program that has gone may have left a line that says more than the broken pipe does.
                input.write_all(question.as_bytes()).ok();
                let mut line = Vec::new();
                let read = (output.by_ref().take(MOST_MIB << 20)).read_until(b'\n', &mut line);
                if !matches!(read, Ok(1..)) || answered.send(line).is_err() {
                    break;
                }
            }
        });
        Ok(Self {
            child,
            guard,
            questions: Some(questions),
            answers,
        })
    }

    pub fn ask(&mut self, question: &str, limit: Duration) -> Result<String, Error> {
        if let Some(questions) = &self.questions {
            questions.send(format!("{question}\n")).ok();
        }
        Err(Error::new(match self.answers.recv_timeout(limit) {
            Ok(line) if line.len() as u64 == MOST_MIB << 20 => {
                format!("the program has printed a line of more than {MOST_MIB} MiB")
            }
            Ok(line) => match String::from_utf8(line) {
                Ok(line) => return Ok(line),
                Err(_) => "the program has printed a line that is not UTF-8".to_owned(),
            },
            Err(RecvTimeoutError::Timeout) => format!(
                "the program has not answered within {} s (`command-timeout`); it must end each answer with a newline, and flush it",
                limit.as_secs()
            ),
            Err(RecvTimeoutError::Disconnected) => match self.ending() {
                Some(status) => format!("the program has ended without an answer ({status})"),
                None => "the program has closed its standard output".to_owned(),
            },
        }))
    }

    fn ending(&mut self) -> Option<std::process::ExitStatus> {
        let started = Instant::now();
        loop {
            match self.child.try_wait() {
                Ok(None) if started.elapsed() < GRACE => thread::sleep(Duration::from_millis(1)),
                status => return status.ok()?,
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // That ends the thread, which closes the program's input.
        self.questions = None;
        self.ending();
        release(self.guard.take());
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

/// Puts the program into the process group of a shell, which kills the group when its own input ends.
/// That input ends even if this process is killed, and the group holds the program's own children too.
#[cfg(unix)]
fn guard(program: &mut Command) -> Option<Child> {
    use std::os::unix::process::CommandExt;
    let mut shell = Command::new("/bin/sh");
    shell
        .args(["-c", "read _; kill -s KILL 0"])
        .process_group(0);
    (shell.stdin(Stdio::piped()))
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let shell = shell.spawn().ok()?;
    program.process_group(shell.id() as i32);
    Some(shell)
}

#[cfg(not(unix))]
fn guard(_: &mut Command) -> Option<Child> {
    None
}

/// Waiting for a child closes its input first.
fn release(guard: Option<Child>) {
    if let Some(mut shell) = guard {
        shell.wait().ok();
    }
}
