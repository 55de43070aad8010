//! What fuzzing has found, where a language test cannot show it.

use bombardo::{ErrorKind, Interpreter};

#[test]
fn a_call_does_not_pay_for_reading_the_text_of_the_last() {
    let mut interpreter = Interpreter::builder().fuel_limit(100).gc_stress(true).build();
    let unclosed = "(a ".repeat(50_000);
    assert_eq!(interpreter.eval::<()>(&unclosed).unwrap_err().kind(), ErrorKind::Script);
    assert_eq!(interpreter.eval::<i64>("(+ 40 2)").unwrap(), 42);
}
