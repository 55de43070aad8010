use std::io::{Read, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, mpsc};
use std::task::Poll;

use encoding_rs::{
    Encoding, GBK, IBM866, KOI8_R, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
    WINDOWS_1253,
};

use super::*;
use crate::gc::{Ctx, Halt, Result, Str};
use crate::runtime::{Capability, Settings};

const RUSSIAN: &str = "; Съешь же ещё этих мягких булок\n(print \"Привет, мир!\")\n";

/// Collects what is written to any of its clones.
#[derive(Clone, Default)]
pub struct Captured(Arc<Mutex<Vec<u8>>>);

impl Captured {
    pub fn text(&self) -> String {
        String::from_utf8(lock(&self.0).clone()).unwrap()
    }
}

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        lock(&self.0).write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// Gives one piece for each read, and blocks until there is one.
pub struct Pieces(pub mpsc::Receiver<Vec<u8>>);

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.recv().unwrap_or_default().as_slice().read(buffer)
    }
}

/// Runs `test` with a file that holds `bytes`, and gives what it wrote to standard error.
fn with_file(bytes: &[u8], test: impl for<'gc> FnOnce(Ctx<'gc>, &Path)) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("файл 1.txt");
    std::fs::write(&path, bytes).unwrap();
    let errors = Captured::default();
    Ctx::scratch(|cx| {
        cx.service::<Settings>().capabilities.replace(vec![Capability::Files]);
        cx.service::<Console>().set_error(Box::new(errors.clone()));
        test(cx, &path);
    });
    errors.text()
}

fn reads_as(bytes: &[u8], text: &str) -> String {
    with_file(bytes, |cx, path| assert_eq!(read_text(cx, path).unwrap(), text))
}

fn refuses(bytes: &[u8], cause: &str) {
    with_file(bytes, |cx, path| {
        let message = read_text(cx, path).unwrap_err().0.message;
        assert!(message.contains("файл 1.txt") && message.contains(cause), "{message}");
    });
}

fn legacy(encoding: &'static Encoding, text: &str) -> Vec<u8> {
    let (bytes, _, is_lossy) = encoding.encode(text);
    assert!(!is_lossy);
    bytes.into_owned()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn next_line<'gc>(cx: Ctx<'gc>) -> Result<'gc, Option<String>> {
    loop {
        match with_stdin(cx, |input| input.read_line(cx))? {
            Poll::Pending => cx.heap().signal.wait(None),
            Poll::Ready(line) => {
                return Ok(line.map(|line| line.downcast::<Str>().unwrap().text().to_str().into()));
            }
        }
    }
}

#[test]
fn code_pages_are_guessed_and_noted() {
    for (encoding, text) in [
        (WINDOWS_1251, RUSSIAN),
        (WINDOWS_1251, "(print \"да\")"),
        (WINDOWS_1251, "я"),
        (WINDOWS_1251, "Ёж"),
        (WINDOWS_1251, "ОШИБКА"),
        (WINDOWS_1251, "(print \"\\nитог: \" $x)"),
        (WINDOWS_1251, "один\nдва\nтри\n"),
        (WINDOWS_1251, "Їжак з'їв ґрунт і пішов"),
        (KOI8_R, RUSSIAN),
        (IBM866, RUSSIAN),
        (WINDOWS_1252, "(print \"café\")"),
        (WINDOWS_1252, "Größe, déjà vu, señor à Paris"),
        (WINDOWS_1250, "Příliš žluťoučký kůň úpěl ďábelské ódy"),
        (WINDOWS_1253, "Καλημέρα σας, αυτό είναι ένα μικρό κείμενο στα ελληνικά για δοκιμή."),
        (SHIFT_JIS, "これは日本語で書かれた短い文章です。"),
        (GBK, "这是一段用中文写的简短文字，用来测试编码。"),
    ] {
        let note = reads_as(&legacy(encoding, text), text);
        assert_eq!(note.lines().count(), 1, "{note}");
    }
}

#[test]
fn what_is_certain_gets_no_note() {
    let marked = format!("\u{FEFF}{RUSSIAN}");
    assert_eq!(reads_as(RUSSIAN.as_bytes(), RUSSIAN), "");
    assert_eq!(reads_as(marked.as_bytes(), RUSSIAN), "");
    assert_eq!(reads_as(&utf16(&marked, u16::to_le_bytes), RUSSIAN), "");
    assert_eq!(reads_as(&utf16(&marked, u16::to_be_bytes), RUSSIAN), "");
    assert_eq!(reads_as(b"a\0b and more", "a\0b and more"), "");
    assert_eq!(reads_as(b"", ""), "");
}

#[test]
fn utf16_needs_no_mark() {
    for text in [RUSSIAN, "plain", "слово", "(print \"😀\")\n", "日本語の文章です。\n二行目。\n"]
    {
        assert!(reads_as(&utf16(text, u16::to_le_bytes), text).contains("UTF-16LE"));
        assert!(reads_as(&utf16(text, u16::to_be_bytes), text).contains("UTF-16BE"));
    }
}

#[test]
fn the_edges_of_chunks_and_samples_do_not_show() {
    for padding in [detect::HEAD_BYTES, CHUNK, CHUNK / 2, detect::SAMPLE_BYTES] {
        for len in padding - 3..=padding + 1 {
            let text = format!("{}\n{}", "-".repeat(len), RUSSIAN.repeat(1000));
            let saved = text.replace('\n', "\r\n");
            reads_as(saved.as_bytes(), &text);
            reads_as(&legacy(WINDOWS_1251, &saved), &text);
            reads_as(&utf16(&saved, u16::to_be_bytes), &text);
        }
    }
}

#[test]
fn what_cannot_be_guessed_is_refused() {
    refuses(b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\0\x01", "binary");
    refuses(b"\xFF\xFE\0\0a\0\0\0", "UTF-32");
    refuses(&[RUSSIAN.as_bytes(), &legacy(WINDOWS_1251, &RUSSIAN.repeat(9))].concat(), "line 3");
    refuses(&[RUSSIAN.repeat(5000).as_bytes(), b"\xFF"].concat(), "line 10001 is not valid UTF-8");
    refuses(&"один\nдва".as_bytes()[..14], "line 2");
    refuses(b"\xFF\xFEa\0b", "not valid UTF-16LE");
}

#[test]
fn a_chosen_encoding_replaces_only_the_guess() {
    for (bytes, text) in [(legacy(KOI8_R, "ДА"), "ДА"), ("ДА".into(), "ДА")] {
        let note = with_file(&bytes, |cx, path| {
            cx.service::<Settings>().encoding.set(Some(KOI8_R));
            assert_eq!(read_text(cx, path).unwrap(), text);
        });
        assert_eq!(note, "");
    }
}

#[test]
fn appending_keeps_the_encoding_and_the_line_ends() {
    let forms: [fn(&str) -> Vec<u8>; 4] = [
        |text| legacy(WINDOWS_1251, &text.replace('\n', "\r\n")),
        |text| utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
        |text| utf16(&text.replace('\n', "\r"), u16::to_be_bytes),
        |text| format!("\u{FEFF}{text}").into(),
    ];
    let old = format!("{}{RUSSIAN}", "plain\n".repeat(CHUNK));
    for form in forms {
        with_file(&form(&old), |cx, path| {
            append_text(cx, path, "one\n").unwrap();
            append_text(cx, path, "два\n").unwrap();
            assert!(std::fs::read(path).unwrap() == form(&format!("{old}one\nдва\n")));
        });
    }
}

#[test]
fn a_character_that_the_file_cannot_hold_changes_nothing() {
    let old = legacy(WINDOWS_1251, RUSSIAN);
    with_file(&old, |cx, path| {
        let message = append_text(cx, path, "да 日").unwrap_err().0.message;
        assert!(message.ends_with("windows-1251, which has no '日'"), "{message}");
        assert_eq!(std::fs::read(path).unwrap(), old);
    });
}

#[cfg(unix)]
#[test]
fn replacing_follows_links_and_keeps_permissions() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    with_file(b"old", |cx, path| {
        let (link, dangling) = (path.with_file_name("link"), path.with_file_name("dangling"));
        symlink(path.file_name().unwrap(), &link).unwrap();
        symlink("absent", &dangling).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o640)).unwrap();
        replace_file(cx, &link, "new").unwrap();
        replace_file(cx, &dangling, "made").unwrap();
        assert!(link.is_symlink() && dangling.is_symlink());
        assert_eq!(fs::read(path).unwrap(), b"new");
        assert_eq!(fs::read(path.with_file_name("absent")).unwrap(), b"made");
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o640);
        assert_eq!(path.parent().unwrap().read_dir().unwrap().count(), 4);
    });
}

#[test]
fn input_may_arrive_a_byte_at_a_time() {
    let text = "\u{FEFF}один\r\n\r\nдва";
    for bytes in [text.into(), utf16(text, u16::to_be_bytes)] {
        let (sender, receiver) = mpsc::channel();
        bytes.into_iter().for_each(|byte: u8| sender.send(vec![byte]).unwrap());
        drop(sender);
        Ctx::scratch(|cx| {
            cx.service::<Console>().set_input(Box::new(Pieces(receiver)));
            let lines: Vec<_> = std::iter::from_fn(|| next_line(cx).unwrap()).collect();
            assert_eq!(lines, ["один", "", "два"]);
        });
    }
}

#[test]
fn a_prompt_is_flushed_before_waiting_for_input() {
    let (output, (_sender, receiver)) = (Captured::default(), mpsc::channel());
    Ctx::scratch(|cx| {
        let console = cx.service::<Console>();
        console.set_output(Box::new(output.clone()), false);
        console.set_input(Box::new(Pieces(receiver)));
        write_out(cx, "name? ").unwrap();
        assert_eq!(output.text(), "");
        assert!(with_stdin(cx, |input| input.read_line(cx)).unwrap().is_pending());
        assert_eq!(output.text(), "name? ");
        assert!(console.take_unfinished_line());
    });
}

#[test]
fn an_endless_line_meets_the_memory_limit() {
    Ctx::scratch(|cx| {
        cx.heap().memory_limit.set(4 << 20);
        cx.service::<Console>().set_input(Box::new(std::io::repeat(b'x')));
        assert_eq!(next_line(cx).unwrap_err().as_halt(), Some(Halt::Memory));
    });
}
