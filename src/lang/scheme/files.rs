//! Source files: finding those that `load` and `include` name, and the header that may start one.

use std::path::{Path, PathBuf};

use super::expander::{Expander, Form, Syntax};
use super::keywords::Keyword;
use crate::gc::{Ctx, Language, Ref, Result, Source, Str};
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
        let mut reader = Reader::new(&source.get().text, Language::Scheme).with_source(source);
        let echoes = reader.skip_header()?;
        Ok(Header { end: reader.offset(), echoes })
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
