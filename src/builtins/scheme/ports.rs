//! Opening, closing and asking about ports.

use std::path::Path;

use super::bytevectors::{self, Bytes};
use super::port::{AnyPort, Content, Destination, InputPort, Origin, OutputPort};
use crate::gc::{Ctx, Error, Ref, Result, Str, Value, builtins};
use crate::io::{self, FilePath, Input, Output, WriteMode};
use crate::runtime::Capability;

builtins! {
    PORTS in Scheme;

    /// Tells whether `value` is a port, open or closed.
    #[builtin("port?")]
    fn is_port(_cx, value: Value<'gc>) -> bool {
        Ok(AnyPort::of(value).is_some())
    }

    /// Tells whether `value` is a port to read from.
    #[builtin("input-port?")]
    fn is_input_port(_cx, value: Value<'gc>) -> bool {
        Ok(value.is::<InputPort>())
    }

    /// Tells whether `value` is a port to write to.
    #[builtin("output-port?")]
    fn is_output_port(_cx, value: Value<'gc>) -> bool {
        Ok(value.is::<OutputPort>())
    }

    /// Tells whether `value` is a port for characters.
    #[builtin("textual-port?")]
    fn is_textual_port(_cx, value: Value<'gc>) -> bool {
        Ok(AnyPort::of(value).is_some_and(|port| port.status().content == Content::Text))
    }

    /// Tells whether `value` is a port for bytes. The console is not one, but takes bytes too.
    #[builtin("binary-port?")]
    fn is_binary_port(_cx, value: Value<'gc>) -> bool {
        Ok(AnyPort::of(value).is_some_and(|port| port.status().content == Content::Bytes))
    }

    /// Tells whether `port` is an input port that has not been closed.
    #[builtin("input-port-open?")]
    fn is_open_for_input(_cx, port: AnyPort<'gc>) -> bool {
        Ok(matches!(port, AnyPort::Input(_)) && port.status().is_open.get())
    }

    /// Tells whether `port` is an output port that has not been closed.
    #[builtin("output-port-open?")]
    fn is_open_for_output(_cx, port: AnyPort<'gc>) -> bool {
        Ok(matches!(port, AnyPort::Output(_)) && port.status().is_open.get())
    }

    /// Closes `port`, writing out what it has buffered. Closing it again does nothing.
    #[builtin("close-port")]
    fn close_port(cx, port: AnyPort<'gc>) -> () {
        match port {
            AnyPort::Input(port) => port.close(cx),
            AnyPort::Output(port) => port.close(cx)?,
        }
        Ok(())
    }

    /// Like `close-port`, for an input port only.
    #[builtin("close-input-port")]
    fn close_input_port(cx, port: Ref<'gc, InputPort>) -> () {
        port.close(cx);
        Ok(())
    }

    /// Like `close-port`, for an output port only.
    #[builtin("close-output-port")]
    fn close_output_port(cx, port: Ref<'gc, OutputPort>) -> () {
        port.close(cx)
    }

    /// Makes a port that reads the characters that `string` has now.
    ///
    ///     (read (open-input-string "(1 2) rest")) ; => (1 2)
    #[builtin("open-input-string")]
    fn open_input_string(cx, string: Ref<'gc, Str>) -> Ref<'gc, InputPort> {
        let text = string.text();
        cx.reserve(text.bytes())?;
        Ok(cx.alloc(InputPort::new(Content::Text, Origin::Text(text.to_str().into_owned(), 0))))
    }

    /// Makes a port that collects characters for `get-output-string`.
    #[builtin("open-output-string")]
    fn open_output_string(cx) -> Ref<'gc, OutputPort> {
        Ok(cx.alloc(OutputPort::new(Content::Text, Destination::Memory(Vec::new()))))
    }

    /// Makes a string of all that has been written to a port from `open-output-string`.
    ///
    ///     (let ((port (open-output-string))) (write 'a port) (get-output-string port)) ; => "a"
    #[builtin("get-output-string")]
    fn get_output_string(cx, port: Ref<'gc, OutputPort>) -> Value<'gc> {
        match (&*port.destination.borrow(), port.status.content) {
            (Destination::Memory(bytes), Content::Text) => {
                cx.string(str::from_utf8(bytes).expect("only text is written to a string port"))
            }
            _ => Err(Error::expected("a port from open-output-string", port.into())),
        }
    }

    /// Makes a port that reads the bytes that `bytevector` has now.
    #[builtin("open-input-bytevector")]
    fn open_input_bytevector(cx, bytevector: Bytes<'gc>) -> Ref<'gc, InputPort> {
        let bytes = bytevector.get().0.borrow();
        cx.reserve(bytes.len())?;
        Ok(cx.alloc(InputPort::new(Content::Bytes, Origin::Bytes(bytes.to_vec(), 0))))
    }

    /// Makes a port that collects bytes for `get-output-bytevector`.
    #[builtin("open-output-bytevector")]
    fn open_output_bytevector(cx) -> Ref<'gc, OutputPort> {
        Ok(cx.alloc(OutputPort::new(Content::Bytes, Destination::Memory(Vec::new()))))
    }

    /// Makes a bytevector of all that has been written to a port from `open-output-bytevector`.
    #[builtin("get-output-bytevector")]
    fn get_output_bytevector(cx, port: Ref<'gc, OutputPort>) -> Value<'gc> {
        match (&*port.destination.borrow(), port.status.content) {
            (Destination::Memory(bytes), Content::Bytes) => bytevectors::copy_of(cx, bytes),
            _ => Err(Error::expected("a port from open-output-bytevector", port.into())),
        }
    }

    /// Opens a text file for reading. Its encoding is found as that of a source file is, and each
    /// of its line ends reads as one newline.
    #[builtin("open-input-file")]
    fn open_input_file(cx, path: FilePath) -> Ref<'gc, InputPort> {
        read_from(cx, &path, Content::Text)
    }

    /// Opens a file for reading its bytes.
    #[builtin("open-binary-input-file")]
    fn open_binary_input_file(cx, path: FilePath) -> Ref<'gc, InputPort> {
        read_from(cx, &path, Content::Bytes)
    }

    /// Makes a file, or empties it, and opens it for writing text as UTF-8. A port that is left
    /// open is flushed when it is collected, or when the program ends.
    #[builtin("open-output-file")]
    fn open_output_file(cx, path: FilePath) -> Ref<'gc, OutputPort> {
        write_to(cx, &path, Content::Text)
    }

    /// Makes a file, or empties it, and opens it for writing bytes.
    #[builtin("open-binary-output-file")]
    fn open_binary_output_file(cx, path: FilePath) -> Ref<'gc, OutputPort> {
        write_to(cx, &path, Content::Bytes)
    }

    /// Tells whether there is a file or a folder at `path`.
    #[builtin("file-exists?")]
    fn file_exists(cx, path: FilePath) -> bool {
        Capability::Files.require(cx)?;
        Ok(path.exists())
    }

    /// Deletes a file. It is an error if there is none.
    #[builtin("delete-file")]
    fn delete_file(cx, path: FilePath) -> () {
        Capability::Files.require(cx)?;
        io::attempt(&path, std::fs::remove_file(&*path))
    }
}

fn read_from<'gc>(cx: Ctx<'gc>, path: &Path, content: Content) -> Result<'gc, Ref<'gc, InputPort>> {
    let file = Box::new(Input::open(cx, path)?);
    Ok(cx.alloc(InputPort::new(content, Origin::File(file))))
}

fn write_to<'gc>(cx: Ctx<'gc>, path: &Path, content: Content) -> Result<'gc, Ref<'gc, OutputPort>> {
    let file = Box::new(Output::open(cx, path, WriteMode::Create)?);
    Ok(cx.alloc(OutputPort::new(content, Destination::File(Some(file)))))
}
