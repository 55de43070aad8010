//! A Rust type as a script's object, with methods that fail and that call back.

use bombardo::{Error, Interpreter, Object, Step, Value};

struct Account {
    balance: u64,
}

impl Account {
    fn withdraw(&mut self, amount: u64) -> Result<u64, Error> {
        let short = || Error::new("funds", format!("{amount} is more than {}", self.balance));
        self.balance = self.balance.checked_sub(amount).ok_or_else(short)?;
        Ok(self.balance)
    }
}

/// Sets the balance to what a script's procedure makes of it.
fn update(account: Object<Account>, change: Value) -> Step {
    let balance = account.borrow().balance;
    Step::call(&change, (balance,)).then(move |balance: u64| account.borrow_mut().balance = balance)
}

const SCRIPT: &str = r#"
(define $savings (account 100))
(print $savings " has " (withdraw $savings 30))
(try (withdraw $savings 500)
    (catch $e (print "refused (" $e.tag "): " $e.message)))
(update $savings (lambda [$balance] (* $balance 2)))
$savings
"#;

fn main() -> bombardo::Result<()> {
    let mut interpreter = Interpreter::new();
    interpreter.register("account", |balance: u64| Object::new(Account { balance }));
    interpreter.register_method("withdraw", Account::withdraw).doc("Gives the new balance.");
    interpreter.register("update", update);

    let savings: Object<Account> = interpreter.eval(SCRIPT)?;
    assert_eq!(savings.borrow().balance, 140);
    Ok(())
}
