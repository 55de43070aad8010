//! Source files: finding those that `load` and `include` name, and the header that may start one.

use std::path::{Path, PathBuf};

use super::expander::{Expander, Form, Syntax};
use super::keywords::Keyword;
use crate::gc::{Ctx, Error, Language, Ref, Result, Source, Span, Str, Tag};
use crate::io;
use crate::reader::Reader;
use crate::runtime::Capability;

/// Files included more deeply than this are taken to include themselves.
const MAX_INCLUDE_DEPTH: usize = 100;

pub fn folder_of<'gc>(source: Option<Ref<'gc, Source>>) -> Option<&'gc Path> {
    source?.get().path.as_deref()?.parent()
}

/// Reads the file `name`, from beside `referrer` if it is there, or else from the working directory.
pub fn read_beside<'gc>(
    cx: Ctx<'gc>,
    name: &str,
    referrer: Option<Ref<'gc, Source>>,
) -> Result<'gc, Ref<'gc, Source>> {
    Capability::Files.require(cx)?;
    let spellings = [PathBuf::from(name), PathBuf::from(name.replace('\\', "/"))];
    let folders = [folder_of(referrer), Some(Path::new(""))];
    let mut paths =
        spellings.iter().flat_map(|it| folders.iter().flatten().map(move |f| f.join(it)));
    io::read_source(cx, &paths.find(|path| path.exists()).unwrap_or_else(|| name.into()))
}

/// What comes before the first form of a file.
pub struct Header {
    /// Where reading starts.
    pub end: usize,
    /// It names a language of DrRacket's that shows the values of top-level expressions.
    pub echoes: bool,
}

impl Header {
    pub fn of<'gc>(source: Ref<'gc, Source>) -> Result<'gc, Header> {
        let mut start = 0;
        for line in source.text.split_inclusive('\n') {
            let (words, end) = (line.trim(), start + line.len());
            let span = Span {
                source: Some(source),
                start: start as u32,
                end: (start + line.trim_end().len()) as u32,
            };
            let refuse =
                |message: String, hint| Err(Error::new(Tag::Syntax, message).at(span).hint(hint));
            if words.starts_with("WXME") && words.contains("##") && start == 0
                || words.starts_with("#reader") && words.contains("WXME")
            {
                return refuse(
                    "the file is in DrRacket's binary WXME format".into(),
                    "in DrRacket, choose File > Save Other > Save Definitions As Text",
                );
            }
            if words.starts_with("#reader") {
                return Ok(Header { end, echoes: false });
            }
            if let Some(rest) = words.strip_prefix("#lang ").map(str::trim_start) {
                let language = rest.split([' ', '\t', ';', '(']).next().unwrap_or(rest);
                let end = start + line.trim_end().len() - rest.len() + language.len();
                return match language.strip_suffix("/base").unwrap_or(language) {
                    "r5rs" | "r7rs" => Ok(Header { end, echoes: false }),
                    "sicp" | "scheme" | "racket" => Ok(Header { end, echoes: true }),
                    _ => refuse(
                        format!("`#lang {language}` is not supported"),
                        "the languages are r5rs, r7rs, sicp, scheme and racket",
                    ),
                };
            }
            let is_shebang = start == 0 && (line.starts_with("#!/") || line.starts_with("#! "));
            if !(words.is_empty() || words.starts_with(';') || is_shebang) {
                break;
            }
            start = end;
        }
        Ok(Header { end: start, echoes: false })
    }
}

impl<'a, 'gc> Expander<'a, 'gc> {
    /// The files that an `include` names. `depth` is the number of `include`s that led to it.
    pub fn included_sources(
        &self,
        form: Form<'a, 'gc>,
        depth: usize,
    ) -> Result<'gc, Vec<Ref<'gc, Source>>> {
        if depth >= MAX_INCLUDE_DEPTH {
            return Err(form.error(form.whole, "the file includes itself"));
        }
        let read = |&operand: &Syntax<'gc>| {
            let name = operand.value.downcast::<Str>();
            let name = name.ok_or_else(|| self.expected(form, operand, "a file name in quotes"))?;
            read_beside(self.cx, &name.text().to_str(), operand.span.source)
                .map_err(|error| error.at(operand.span).within(form.keyword.name()))
        };
        form.operands.iter().map(read).collect()
    }

    pub fn include(&mut self, form: Form<'a, 'gc>) -> Result<'gc, &'a [Syntax<'gc>]> {
        let includer = self.included.iter().rfind(|it| Some(it.0) == form.span().source);
        let depth = includer.map_or(0, |includer| includer.1);
        let mut forms = Vec::new();
        for source in self.included_sources(form, depth)? {
            self.included.push((source, depth + 1));
            let reader = Reader::new(&source.get().text, Language::Scheme).with_source(source);
            let mut reader = reader.starting_at(Header::of(source)?.end);
            reader.fold_case = form.keyword == Keyword::IncludeCi;
            while let Some((value, span)) = reader.read(self.cx, Some(&mut self.more_positions))? {
                forms.push(Syntax { value, span });
            }
        }
        Ok(self.bump.alloc_slice_copy(&forms))
    }
}
