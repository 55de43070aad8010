//! Port objects, and the three current ones. A port holds no atoms.

use std::cell::{Cell, RefCell};
use std::path::Path;

use gc_arena::Collect;

use super::datum::Progress;
use crate::gc::{Argument, Ctx, Error, Field, Kind, Ref, Result, Tag, Value, kind};
use crate::io::{self, Input, Output};
use crate::runtime::Parameter;

/// What a port carries, or what a procedure wants it to.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Text,
    Bytes,
}

/// What ports of both directions have.
pub struct Status {
    pub content: Content,
    pub is_open: Cell<bool>,
    /// The console counts as textual, but takes bytes too.
    is_console: bool,
}

impl Status {
    fn new(content: Content, is_console: bool) -> Self {
        Status { content, is_open: Cell::new(true), is_console }
    }

    #[inline]
    fn check<'gc>(&self, wanted: Content, port: Value<'gc>) -> Result<'gc, ()> {
        if !self.is_open.get() {
            return Err(Error::new(Tag::Io, "the port is closed").with_value(port));
        }
        match wanted {
            _ if wanted == self.content || self.is_console => Ok(()),
            Content::Text => Err(Error::expected("a textual port", port)),
            Content::Bytes => Err(Error::expected("a binary port", port)),
        }
    }
}

pub enum Origin {
    /// UTF-8, and how much of it has been read.
    Text(String, usize),
    Bytes(Vec<u8>, usize),
    File(Box<Input>),
    Console,
}

#[derive(Collect)]
#[collect(require_static)]
pub struct InputPort {
    pub status: Status,
    pub origin: RefCell<Origin>,
    pub progress: Progress,
    name: Box<str>,
}
kind!(InputPort, "an input port", |this| this.buffer_bytes(), describe: describe);

impl InputPort {
    pub fn new(content: Content, origin: Origin) -> Self {
        let name = match &origin {
            Origin::File(file) => file_name(file.path()),
            Origin::Console => "console".into(),
            Origin::Text(..) | Origin::Bytes(..) => Box::default(),
        };
        let status = Status::new(content, matches!(origin, Origin::Console));
        InputPort { status, origin: origin.into(), progress: Progress::default(), name }
    }

    fn buffer_bytes(&self) -> usize {
        match &*self.origin.borrow() {
            Origin::Text(text, _) => text.capacity(),
            Origin::Bytes(bytes, _) => bytes.capacity(),
            Origin::File(_) => io::STREAM_BYTES,
            Origin::Console => 0,
        }
    }
}

impl<'gc> Ref<'gc, InputPort> {
    /// The given port or else the current one, if it is open and carries what is wanted.
    #[inline]
    pub fn or_current(cx: Ctx<'gc>, given: Option<Self>, wanted: Content) -> Result<'gc, Self> {
        let port = given.map_or_else(|| bound_port(cx, Current::Input), Ok)?;
        port.status.check(wanted, port.into()).map(|()| port)
    }

    pub fn close(self, cx: Ctx<'gc>) {
        self.status.is_open.set(false);
        self.resize(cx, || self.origin.replace(Origin::Bytes(Vec::new(), 0)));
    }
}

pub enum Destination {
    /// The text is UTF-8 if the port is textual.
    Memory(Vec<u8>),
    /// `None` once it is closed.
    File(Option<Box<Output>>),
    Console,
    ConsoleErrors,
}

#[derive(Collect)]
#[collect(require_static)]
pub struct OutputPort {
    pub status: Status,
    pub destination: RefCell<Destination>,
    name: Box<str>,
}
kind!(OutputPort, "an output port", |this| this.buffer_bytes(), describe: describe);

impl OutputPort {
    pub fn new(content: Content, destination: Destination) -> Self {
        let is_console = matches!(destination, Destination::Console | Destination::ConsoleErrors);
        let name = match &destination {
            Destination::File(Some(file)) => file_name(file.path()),
            _ if is_console => "console".into(),
            _ => Box::default(),
        };
        OutputPort {
            status: Status::new(content, is_console),
            destination: destination.into(),
            name,
        }
    }

    fn buffer_bytes(&self) -> usize {
        match &*self.destination.borrow() {
            Destination::Memory(bytes) => bytes.capacity(),
            Destination::File(Some(_)) => io::STREAM_BYTES,
            _ => 0,
        }
    }
}

impl<'gc> Ref<'gc, OutputPort> {
    /// The given port or else the current one, if it is open and carries what is wanted.
    #[inline]
    pub fn or_current(cx: Ctx<'gc>, given: Option<Self>, wanted: Content) -> Result<'gc, Self> {
        let port = given.map_or_else(|| bound_port(cx, Current::Output), Ok)?;
        port.status.check(wanted, port.into()).map(|()| port)
    }

    #[inline]
    pub fn write_text(self, cx: Ctx<'gc>, text: &str) -> Result<'gc, ()> {
        if let Destination::File(Some(file)) = &mut *self.destination.borrow_mut() {
            return file.write(cx, text);
        }
        self.write_bytes(cx, text.as_bytes())
    }

    #[inline]
    pub fn write_bytes(self, cx: Ctx<'gc>, bytes: &[u8]) -> Result<'gc, ()> {
        match &mut *self.destination.borrow_mut() {
            Destination::Memory(buffer) => append(cx, buffer, bytes),
            Destination::File(file) => file.as_mut().map_or(Ok(()), |it| it.write_bytes(cx, bytes)),
            Destination::Console => io::write_console(cx, io::Channel::Output, bytes),
            Destination::ConsoleErrors => io::write_console(cx, io::Channel::Error, bytes),
        }
    }

    pub fn flush(self, cx: Ctx<'gc>) -> Result<'gc, ()> {
        match &mut *self.destination.borrow_mut() {
            Destination::File(Some(file)) => file.flush(cx),
            Destination::Console => io::flush(cx),
            _ => Ok(()),
        }
    }

    /// What was written to memory can still be fetched afterwards.
    pub fn close(self, cx: Ctx<'gc>) -> Result<'gc, ()> {
        let flushed = self.flush(cx);
        self.status.is_open.set(false);
        self.resize(cx, || {
            if let Destination::File(file) = &mut *self.destination.borrow_mut() {
                *file = None;
            }
        });
        flushed
    }
}

#[inline]
fn append<'gc>(cx: Ctx<'gc>, buffer: &mut Vec<u8>, bytes: &[u8]) -> Result<'gc, ()> {
    let before = buffer.capacity();
    if bytes.len() > before - buffer.len() {
        let after = (buffer.len() + bytes.len()).max(before + before / 2).max(64);
        cx.reserve(after)?;
        buffer.reserve_exact(after - buffer.len());
        cx.recharge(before, buffer.capacity());
    }
    buffer.extend_from_slice(bytes);
    Ok(())
}

fn file_name(path: &Path) -> Box<str> {
    path.to_string_lossy().into()
}

fn describe(port: Value<'_>) -> String {
    let input = port.downcast::<InputPort>().map(|port| &port.get().name);
    let output = port.downcast::<OutputPort>().map(|port| &port.get().name);
    input.or(output).map(ToString::to_string).unwrap_or_default()
}

/// A port of either direction.
#[derive(Clone, Copy)]
pub enum AnyPort<'gc> {
    Input(Ref<'gc, InputPort>),
    Output(Ref<'gc, OutputPort>),
}

impl<'gc> AnyPort<'gc> {
    pub fn of(value: Value<'gc>) -> Option<Self> {
        value.downcast().map(Self::Input).or_else(|| value.downcast().map(Self::Output))
    }

    pub fn status(self) -> &'gc Status {
        match self {
            Self::Input(port) => &port.get().status,
            Self::Output(port) => &port.get().status,
        }
    }
}

impl<'gc> Argument<'gc> for AnyPort<'gc> {
    fn from_value(_: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        Self::of(value).ok_or_else(|| Error::expected("a port", value))
    }
}

#[derive(Clone, Copy)]
pub enum Current {
    Input,
    Output,
    Error,
}

#[derive(Default, Collect)]
#[collect(no_drop)]
struct CurrentPorts<'gc>([Field<Option<Ref<'gc, Parameter<'gc>>>>; 3]);
kind!(CurrentPorts<'gc>, "the current ports");

impl Current {
    /// The parameter object, such as `current-output-port`.
    #[inline]
    pub fn parameter<'gc>(self, cx: Ctx<'gc>) -> Ref<'gc, Parameter<'gc>> {
        let slot = &cx.global::<CurrentPorts>().get().0[self as usize];
        slot.get().unwrap_or_else(|| {
            let initial = Field::new(self.console_port(cx));
            let parameter = cx.alloc(Parameter { initial, converter: Value::FALSE });
            slot.set(cx, Some(parameter));
            parameter
        })
    }

    #[cold]
    fn console_port(self, cx: Ctx<'_>) -> Value<'_> {
        let destination = match self {
            Current::Input => {
                return cx.alloc(InputPort::new(Content::Text, Origin::Console)).into();
            }
            Current::Output => Destination::Console,
            Current::Error => Destination::ConsoleErrors,
        };
        cx.alloc(OutputPort::new(Content::Text, destination)).into()
    }
}

#[inline]
pub fn bound_port<'gc, T: Kind<'gc>>(cx: Ctx<'gc>, which: Current) -> Result<'gc, Ref<'gc, T>> {
    let port = which.parameter(cx).current(cx);
    let wrong = || Error::expected(format!("{} as the current port", T::class().noun), port);
    port.downcast().ok_or_else(wrong)
}
