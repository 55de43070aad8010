//! Error reports in the manner of rustc: the message, the form in its line, the calls, and a hint.
//!
//! The renderer only ever gets an excerpt whose lines are cut to a window around the marks, so a
//! report stays small whatever the source is like.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::memory::show_size;
use super::options::Options;
use super::terminal::{self, with_commas};
use crate::{Error, ErrorKind, Frame, Position};

/// How many bytes of a line are kept on either side of a mark's start.
const WINDOW: usize = 160;
const LONGEST_MESSAGE: usize = 4000;
/// How many frames are shown from each end of a long trace.
const TRACE_END: usize = 8;

pub fn render(error: &Error, options: &Options) -> String {
    let (message, hint) = wording(error, options);
    let (headline, details) = message.split_once('\n').unwrap_or((&message, ""));
    let mut title = Level::ERROR.primary_title(headline);
    if error.kind() == ErrorKind::Script && !matches!(error.tag(), "" | "error" | "raise") {
        title = title.id(error.tag());
    }
    let mut group = Group::with_title(title);
    let position = error.position().or_else(|| error.trace().iter().find_map(Frame::position));
    let mut correction = None;
    if let Some(position) = position {
        let (name, line) = (position.source_name(), position.line());
        let Excerpt { snippet, column, elsewhere } = excerpt(position, error.labels());
        correction = Some((format!("{name}:{line}:{column}"), position.to_string()));
        group = group
            .element(snippet.path(name))
            .elements(elsewhere.into_iter().map(|note| Level::NOTE.message(note)));
    }
    let notes = [
        details.lines().map(str::trim_start).collect::<Vec<_>>().join("\n"),
        calls(error.trace(), position),
    ];
    let notes = notes.into_iter().filter(|note| !note.is_empty());
    group = group
        .elements(notes.map(|note| Level::NOTE.message(note)))
        .elements(hint.map(|hint| Level::HELP.message(hint)));
    let has_colour = terminal::has_colour(&std::io::stderr());
    let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() };
    let report = renderer.term_width(terminal::width().unwrap_or(140).max(40)).render(&[group]);
    // The renderer counts columns in the excerpt, whose line may have lost its start.
    match correction {
        Some((counted, real)) => report.replacen(&counted, &real, 1) + "\n",
        None => report + "\n",
    }
}

/// The message and the hint. Only the command line knows the flags behind the limits.
fn wording(error: &Error, options: &Options) -> (String, Option<String>) {
    match error.kind() {
        ErrorKind::Memory => {
            let is_deep = error.trace().iter().map(Frame::count).sum::<usize>() > 10_000;
            let advice = if is_deep { "check that the recursion ends, or " } else { "" };
            (
                format!("the memory limit of {} was reached", show_size(options.memory_limit())),
                Some(format!("{advice}raise the limit with --max-memory")),
            )
        }
        ErrorKind::Time => {
            let seconds = options.timeout.unwrap_or_default().as_secs_f64();
            let message = format!("the time limit of {seconds} s was reached");
            (message, Some("raise the limit with --timeout".into()))
        }
        ErrorKind::Interrupted => ("interrupted".into(), None),
        _ => {
            let message = error.message();
            let kept = &message[..message.floor_char_boundary(LONGEST_MESSAGE)];
            let is_denial = options.sandbox && message.contains("the sandbox does not");
            let hint = error.hint().or(is_denial.then_some("run it without --sandbox"));
            let cut = if kept.len() < message.len() { "…" } else { "" };
            (format!("{kept}{cut}"), hint.map(str::to_owned))
        }
    }
}

struct Excerpt<'e> {
    /// The lines from the first mark to the last.
    snippet: Snippet<'e, Annotation<'e>>,
    /// Where the primary mark is in its line of the snippet.
    column: usize,
    /// A note for each label that the snippet cannot show.
    elsewhere: Vec<String>,
}

fn excerpt<'e>(primary: &'e Position, labels: &'e [(Position, String)]) -> Excerpt<'e> {
    let source = primary.source_text();
    let note = |position: &Position, caption: &str| format!("{caption}, at {position}");
    let own_caption = labels.iter().find(|label| label.0.range() == primary.range());
    let mut marks = vec![(primary, own_caption.map(|label| &*label.1), AnnotationKind::Primary)];
    let mut elsewhere = Vec::new();
    for (position, caption) in labels {
        if !std::ptr::eq(position.source_text(), source) {
            elsewhere.push(note(position, caption));
        } else if position.range() != primary.range() {
            marks.push((position, Some(caption), AnnotationKind::Context));
        }
    }
    let start_of = |position: &Position| source.floor_char_boundary(position.range().start);
    let starts = || marks.iter().map(|mark| start_of(mark.0));
    let (first, last) = (starts().min().unwrap_or(0), starts().max().unwrap_or(0));
    let first_line = marks.iter().map(|mark| mark.0.line()).min().unwrap_or(1);

    let (mut text, mut annotations, mut column) = (String::new(), Vec::new(), primary.column());
    let mut start = source[..first].rfind('\n').map_or(0, |end| end + 1);
    while start <= last {
        let end = source[start..].find('\n').map_or(source.len(), |length| start + length);
        let mut here =
            marks.iter().filter(|mark| (start..=end).contains(&start_of(mark.0))).peekable();
        let focus = here.peek().map_or(start, |mark| start_of(mark.0));
        let kept = window(source, start..end, focus);
        if kept.start > start {
            text.push('…');
            if focus == start_of(primary) {
                column = source[kept.start..focus].chars().count() + 2;
            }
        }
        let shifted = |offset: usize| text.len() + offset - kept.start;
        for &(position, caption, kind) in here {
            let from = start_of(position);
            if (kept.start..=kept.end).contains(&from) {
                let to = source.floor_char_boundary(position.range().end.clamp(from, kept.end));
                annotations.push(kind.span(shifted(from)..shifted(to)).label(caption));
            } else {
                elsewhere.push(note(position, caption.unwrap_or_default()));
            }
        }
        text.extend([&source[kept.clone()], if kept.end < end { "…\n" } else { "\n" }]);
        start = end + 1;
    }
    let snippet = Snippet::source(text).line_start(first_line).annotations(annotations);
    Excerpt { snippet, column, elsewhere }
}

fn window(source: &str, line: Range<usize>, focus: usize) -> Range<usize> {
    let start = source.ceil_char_boundary(focus.saturating_sub(WINDOW).max(line.start));
    start..source.floor_char_boundary((focus + WINDOW).min(line.end))
}

/// The waiting calls, innermost first. Nothing, if they would only repeat the error's place.
fn calls(trace: &[Frame], origin: Option<&Position>) -> String {
    if let [only] = trace
        && only.procedure() == "top level"
        && only.position().map(Position::line) == origin.map(Position::line)
    {
        return String::new();
    }
    let more =
        |count| format!("… {} more call{}", with_commas(count), if count == 1 { "" } else { "s" });
    let show = |frame: &Frame| match (frame.position(), frame.procedure(), frame.count()) {
        (None, _, count) => more(count),
        (Some(position), "top level", _) => format!("at top level, {position}"),
        (Some(position), name, ..=1) => format!("in {name}, {position}"),
        (Some(position), name, count) => {
            format!("in {name}, {position}\n{} of {name}", more(count - 1))
        }
    };
    let mut lines: Vec<_> = trace.iter().map(show).collect();
    if trace.len() > 2 * TRACE_END + 1 {
        let middle = TRACE_END..trace.len() - TRACE_END;
        lines.splice(middle.clone(), [more(trace[middle].iter().map(Frame::count).sum())]);
    }
    lines.join("\n")
}
