use std::collections::BTreeMap;

use bombardo::{Interpreter, Serde, Value};
use serde::{Deserialize, Serialize};

use super::support::{LANGUAGES, scheme, stressed, written};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    Point,
    Circle(f64),
    Line(i32, i32),
    Group { name: Option<String>, parts: Vec<Shape>, marks: BTreeMap<String, bool> },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Tree {
    Leaf(i64),
    Text(String),
    Branch(Vec<Tree>),
    Map(BTreeMap<String, Tree>),
}

#[derive(Debug, Serialize, Deserialize)]
struct Link {
    next: Option<Box<Link>>,
}

#[test]
fn every_kind_of_variant_comes_back() {
    let parts = vec![Shape::Point, Shape::Circle(0.5), Shape::Line(1, 2)];
    let shape = Shape::Group { name: None, parts, marks: BTreeMap::from([("m".into(), false)]) };
    for language in LANGUAGES {
        let mut interpreter = stressed(language);
        let value: Value = interpreter.convert(Serde(&shape)).unwrap();
        assert_eq!(interpreter.convert::<Serde<Shape>>(value).unwrap().0, shape);
    }
}

#[test]
fn scheme_sees_association_lists() {
    let mut scheme = scheme();
    scheme.define("shapes", Serde([Shape::Point, Shape::Line(1, 2)])).unwrap();
    assert_eq!(written(&mut scheme, "shapes"), "(Point ((Line 1 2)))");
    let Serde::<Tree>(tree) = scheme.eval(r#"'(1 ((key . "text")))"#).unwrap();
    let map = BTreeMap::from([("key".into(), Tree::Text("text".into()))]);
    assert_eq!(tree, Tree::Branch(vec![Tree::Leaf(1), Tree::Map(map)]));
}

#[test]
fn a_missing_field_is_named() {
    let error = scheme().eval::<Serde<Shape>>("'((Group (parts)))").unwrap_err();
    assert_eq!(error.message(), "missing field `marks`");
}

#[test]
fn deep_and_cyclic_data_are_errors() {
    let mut bombardo = Interpreter::new();
    let deep = (0..1000).fold(Link { next: None }, |link, _| Link { next: Some(link.into()) });
    for error in [
        bombardo.define("deep", Serde(deep)).unwrap_err(),
        bombardo.eval::<Serde<Link>>("(define t (table)) (define t.next t) t").unwrap_err(),
        scheme().eval::<Serde<Tree>>("'#0=(#0#)").unwrap_err(),
    ] {
        assert_eq!(error.message(), "the data is cyclic, or nested more than 128 deep");
    }
}
