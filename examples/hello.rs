//! One Rust closure, called from both languages.

use bombardo::{Interpreter, Language};

fn main() -> bombardo::Result<()> {
    let mut interpreter = Interpreter::new();
    interpreter.register("greet", |name: String| format!("Hello, {name}!"));

    let greeting: String = interpreter.eval(r#"(greet "Bombardo")"#)?;
    println!("{greeting}");
    assert_eq!(greeting, "Hello, Bombardo!");

    interpreter.set_language(Language::Scheme);
    let greetings: Vec<String> = interpreter.eval("(map greet '(R5RS R7RS))")?;
    println!("{}", greetings.join(" "));
    assert_eq!(greetings, ["Hello, R5RS!", "Hello, R7RS!"]);
    Ok(())
}
