//! Which of the system's names each standard library exports, and which a program sees unasked.

use rustc_hash::FxHashSet;

use crate::gc::Ctx;

const BASE: &str = "\
    * + - / < <= = => > >= _ ... abs and append apply assoc assq assv begin binary-port? boolean=? \
    boolean? bytevector bytevector-append bytevector-copy bytevector-copy! bytevector-length \
    bytevector-u8-ref bytevector-u8-set! bytevector? caar cadr call-with-current-continuation \
    call-with-port call-with-values call/cc car case cdar cddr cdr ceiling char->integer \
    char-ready? char<=? char<? char=? char>=? char>? char? close-input-port close-output-port \
    close-port complex? cond cond-expand cons current-error-port current-input-port \
    current-output-port define define-record-type define-syntax define-values denominator do \
    dynamic-wind else eof-object eof-object? eq? equal? eqv? error error-object-irritants \
    error-object-message error-object? even? exact exact-integer-sqrt exact-integer? exact? expt \
    features file-error? floor floor-quotient floor-remainder floor/ flush-output-port for-each \
    gcd get-output-bytevector get-output-string guard if include include-ci inexact inexact? \
    input-port-open? input-port? integer->char integer? lambda lcm length let let* let*-values \
    let-syntax let-values letrec letrec* letrec-syntax list list->string list->vector list-copy \
    list-ref list-set! list-tail list? make-bytevector make-list make-parameter make-string \
    make-vector map max member memq memv min modulo negative? newline not null? number->string \
    number? numerator odd? open-input-bytevector open-input-string open-output-bytevector \
    open-output-string or output-port-open? output-port? pair? parameterize peek-char peek-u8 \
    port? positive? procedure? quasiquote quote quotient raise raise-continuable rational? \
    rationalize read-bytevector read-bytevector! read-char read-error? read-line read-string \
    read-u8 real? remainder reverse round set! set-car! set-cdr! square string string->list \
    string->number string->symbol string->utf8 string->vector string-append string-copy \
    string-copy! string-fill! string-for-each string-length string-map string-ref string-set! \
    string<=? string<? string=? string>=? string>? string? substring symbol->string symbol=? \
    symbol? syntax-error syntax-rules textual-port? truncate truncate-quotient \
    truncate-remainder truncate/ u8-ready? unless unquote unquote-splicing utf8->string values \
    vector vector->list vector->string vector-append vector-copy vector-copy! vector-fill! \
    vector-for-each vector-length vector-map vector-ref vector-set! vector? when \
    with-exception-handler write-bytevector write-char write-string write-u8 zero?";

const CHAR: &str = "\
    char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>? char-downcase \
    char-lower-case? char-numeric? char-upcase char-upper-case? char-whitespace? string-ci<=? \
    string-ci<? string-ci=? string-ci>=? string-ci>?";

const COMPLEX: &str = "angle imag-part magnitude make-polar make-rectangular real-part";

const CXR: &str = "\
    caaar caadr cadar caddr cdaar cdadr cddar cdddr caaaar caaadr caadar caaddr cadaar cadadr \
    caddar cadddr cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr";

const FILE: &str = "\
    call-with-input-file call-with-output-file open-input-file open-output-file \
    with-input-from-file with-output-to-file";

const INEXACT: &str = "acos asin atan cos exp log sin sqrt tan";

const R5RS_SYNTAX: &str = "\
    => _ ... and begin case cond define define-syntax delay do else if lambda let let* let-syntax \
    letrec letrec-syntax or quasiquote quote set! syntax-rules unquote unquote-splicing";

const R5RS_PROCEDURES: &str = "\
    * + - / < <= = > >= abs append apply assoc assq assv boolean? caar cadr \
    call-with-current-continuation call-with-values car cdar cddr cdr ceiling char->integer \
    char-ready? char<=? char<? char=? char>=? char>? char? close-input-port close-output-port \
    complex? cons current-input-port current-output-port denominator display dynamic-wind \
    eof-object? eq? equal? eqv? eval even? exact->inexact exact? expt floor for-each force gcd \
    inexact->exact inexact? input-port? integer->char integer? interaction-environment lcm length \
    list list->string list->vector list-ref list-tail list? load make-string make-vector map max \
    member memq memv min modulo negative? newline not null-environment null? number->string \
    number? numerator odd? output-port? pair? peek-char positive? procedure? quotient rational? \
    rationalize read read-char real? remainder reverse round scheme-report-environment set-car! \
    set-cdr! string string->list string->number string->symbol string-append string-copy \
    string-fill! string-length string-ref string-set! string<=? string<? string=? string>=? \
    string>? string? substring symbol->string symbol? truncate values vector vector->list \
    vector-fill! vector-length vector-ref vector-set! vector? write write-char zero?";

const R5RS: &[&str] = &[R5RS_SYNTAX, R5RS_PROCEDURES, CHAR, COMPLEX, CXR, FILE, INEXACT];

const SRFI_1: &str = "\
    cons list xcons cons* make-list list-tabulate list-copy circular-list iota pair? null? \
    proper-list? circular-list? dotted-list? not-pair? null-list? list= car cdr caar cadr cdar \
    cddr list-ref first second third fourth fifth sixth seventh eighth ninth tenth car+cdr take \
    drop take-right drop-right take! drop-right! split-at split-at! last last-pair length length+ \
    append concatenate reverse append! concatenate! reverse! append-reverse append-reverse! zip \
    unzip1 unzip2 unzip3 unzip4 unzip5 count map for-each fold unfold pair-fold reduce fold-right \
    unfold-right pair-fold-right reduce-right append-map append-map! map! pair-for-each filter-map \
    map-in-order filter partition remove filter! partition! remove! member memq memv find \
    find-tail any every list-index take-while drop-while take-while! span break span! break! \
    delete delete-duplicates delete! delete-duplicates! assoc assq assv alist-cons alist-copy \
    alist-delete alist-delete! lset<= lset= lset-adjoin lset-union lset-union! lset-intersection \
    lset-intersection! lset-difference lset-difference! lset-xor lset-xor! lset-diff+intersection \
    lset-diff+intersection! set-car! set-cdr!";

const SRFI_27: &str = "\
    random-integer random-real default-random-source make-random-source random-source? \
    random-source-state-ref random-source-state-set! random-source-randomize! \
    random-source-pseudo-randomize! random-source-make-integers random-source-make-reals";

const SRFI_69: &str = "\
    make-hash-table hash-table? alist->hash-table hash-table-equivalence-function \
    hash-table-hash-function hash-table-ref hash-table-ref/default hash-table-set! \
    hash-table-delete! hash-table-exists? hash-table-update! hash-table-update!/default \
    hash-table-size hash-table-keys hash-table-values hash-table-walk hash-table-fold \
    hash-table->alist hash-table-copy hash-table-merge! hash string-hash string-ci-hash \
    hash-by-identity";

const SRFI_132: &str = "\
    list-sorted? vector-sorted? list-sort vector-sort list-stable-sort vector-stable-sort \
    list-sort! vector-sort! list-stable-sort! vector-stable-sort! list-merge vector-merge \
    list-merge! vector-merge! list-delete-neighbor-dups vector-delete-neighbor-dups \
    list-delete-neighbor-dups! vector-delete-neighbor-dups! vector-find-median \
    vector-find-median! vector-select! vector-separate!";

const SRFI_151: &str = "\
    bitwise-not bitwise-and bitwise-ior bitwise-xor bitwise-eqv bitwise-nand bitwise-nor \
    bitwise-andc1 bitwise-andc2 bitwise-orc1 bitwise-orc2 arithmetic-shift bit-count \
    integer-length bitwise-if bit-set? copy-bit bit-swap any-bit-set? every-bit-set? \
    first-set-bit bit-field bit-field-any? bit-field-every? bit-field-clear bit-field-set \
    bit-field-replace bit-field-replace-same bit-field-rotate bit-field-reverse bits->list \
    list->bits bits->vector vector->bits bits bitwise-fold bitwise-for-each bitwise-unfold \
    make-bitwise-generator";

/// What every program sees, whatever it imports.
const DECLARATIONS: &str = "import define-library";

/// What a program without `import` sees besides the `(scheme …)` libraries.
const EXTRAS: &str = "\
    true false nil 1+ 1- -1+ inc dec void runtime random assert filter reduce fold-left \
    fold-right iota last-pair sort cons-stream the-empty-stream stream-nil stream-null? \
    empty-stream? stream-pair? stream-car stream-cdr call-with-output-string \
    with-output-to-string error? system-global-environment user-initial-environment";

/// Each library's name as it is written, and lists of its exports.
pub static LIBRARIES: &[(&str, &[&str])] = &[
    ("(scheme base)", &[BASE]),
    ("(scheme case-lambda)", &["case-lambda"]),
    (
        "(scheme char)",
        &[CHAR, "char-foldcase digit-value string-downcase string-foldcase string-upcase"],
    ),
    ("(scheme complex)", &[COMPLEX]),
    ("(scheme cxr)", &[CXR]),
    ("(scheme eval)", &["environment eval"]),
    (
        "(scheme file)",
        &[FILE, "delete-file file-exists? open-binary-input-file open-binary-output-file"],
    ),
    ("(scheme inexact)", &[INEXACT, "finite? infinite? nan?"]),
    ("(scheme lazy)", &["delay delay-force force make-promise promise?"]),
    ("(scheme load)", &["load"]),
    (
        "(scheme process-context)",
        &["command-line emergency-exit exit get-environment-variable get-environment-variables"],
    ),
    ("(scheme read)", &["read"]),
    ("(scheme repl)", &["interaction-environment"]),
    ("(scheme time)", &["current-jiffy current-second jiffies-per-second"]),
    ("(scheme write)", &["display write write-shared write-simple"]),
    ("(scheme r5rs)", R5RS),
    ("(srfi 1)", &[SRFI_1, CXR]),
    ("(srfi 27)", &[SRFI_27]),
    ("(srfi 28)", &["format"]),
    ("(srfi 69)", &[SRFI_69]),
    ("(srfi 132)", &[SRFI_132]),
    ("(srfi 151)", &[SRFI_151]),
];

fn words(lists: &[&'static str]) -> impl Iterator<Item = &'static str> {
    lists.iter().flat_map(|list| list.split_ascii_whitespace())
}

pub fn of_library(name: &str) -> Option<impl Iterator<Item = &'static str> + use<>> {
    LIBRARIES.iter().find(|library| library.0 == name).map(|library| words(library.1))
}

/// The first of the standard libraries that exports `name`.
pub fn library_exporting(name: &str) -> Option<&'static str> {
    let library = LIBRARIES.iter().find(|library| words(library.1).any(|word| word == name));
    library.map(|library| library.0)
}

/// The system's names that an environment sees without importing them.
#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Nothing,
    /// A program that starts with `import`.
    Declarations,
    R5rsSyntax,
    R5rs,
    /// A program that does not start with `import`.
    Default,
    /// The prelude.
    Everything,
}

struct DefaultNames(FxHashSet<&'static str>);

impl Default for DefaultNames {
    fn default() -> Self {
        let mut names = FxHashSet::with_capacity_and_hasher(400, Default::default());
        names.extend(View::Default.names());
        DefaultNames(names)
    }
}

impl View {
    /// They may repeat. The prelude's names are not listed.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        let own: &[&str] = match self {
            View::Nothing | View::Everything => &[],
            View::Declarations => &[DECLARATIONS],
            View::R5rsSyntax => &[R5RS_SYNTAX],
            View::R5rs => R5RS,
            View::Default => &[DECLARATIONS, EXTRAS],
        };
        let is_seen = move |name: &str| self == View::Default && name.starts_with("(scheme ");
        let libraries = LIBRARIES.iter().filter(move |library| is_seen(library.0));
        words(own).chain(libraries.flat_map(|library| words(library.1)))
    }

    pub fn shows(self, cx: Ctx<'_>, name: &str) -> bool {
        match self {
            View::Everything => true,
            View::Default => cx.service::<DefaultNames>().0.contains(name),
            _ => self.names().any(|shown| shown == name),
        }
    }
}
