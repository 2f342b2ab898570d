//! Constructors and data declarations.

use std::sync::{Arc, LazyLock};

use crate::{Base, Binder, Global, Name, Node, Origin, Term, Var};

/// The head of a data value: its name and labels.
pub type Ctor = Arc<CtorInfo>;

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct CtorInfo {
    /// Empty for a record.
    pub name: Name,
    /// In declared or else written order. Fields without labels are `_1`, `_2`, …
    pub labels: Vec<Name>,
    pub kind: CtorKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CtorKind {
    /// `item` is the `data` or `extend` item that declares it.
    Declared {
        data: Global,
        item: Global,
        open: bool,
    },
    Unclassified,
    Record,
}

impl CtorInfo {
    pub fn unclassified(name: Name, labels: Vec<Name>) -> Ctor {
        Arc::new(CtorInfo { name, labels, kind: CtorKind::Unclassified })
    }

    pub fn record(labels: Vec<Name>) -> Ctor {
        Arc::new(CtorInfo { name: Name::from(""), labels, kind: CtorKind::Record })
    }

    pub fn positional_label(index: usize) -> Name {
        Name::from(&format!("_{}", index + 1))
    }

    pub fn nil() -> Ctor {
        static NIL: LazyLock<Ctor> = LazyLock::new(|| CtorInfo::of_list("Nil", &[]));
        NIL.clone()
    }

    pub fn cons() -> Ctor {
        static CONS: LazyLock<Ctor> =
            LazyLock::new(|| CtorInfo::of_list("Cons", &["head", "tail"]));
        CONS.clone()
    }

    fn of_list(name: &str, labels: &[&str]) -> Ctor {
        let kind = CtorKind::Declared { data: Global::list(), item: Global::list(), open: false };
        let labels = labels.iter().map(|label| Name::from(label)).collect();
        Arc::new(CtorInfo { name: Name::from(name), labels, kind })
    }

    /// The type that declares this constructor.
    pub fn data(&self) -> Option<Global> {
        match self.kind {
            CtorKind::Declared { data, .. } => Some(data),
            _ => None,
        }
    }

    /// The `data` or `extend` item that declares it.
    #[doc(hidden)]
    pub fn item(&self) -> Option<Global> {
        match self.kind {
            CtorKind::Declared { item, .. } => Some(item),
            _ => None,
        }
    }

    /// Whether its values have type `?open`.
    pub fn is_open(&self) -> bool {
        matches!(self.kind, CtorKind::Unclassified | CtorKind::Declared { open: true, .. })
    }

    pub fn is_list(&self) -> bool {
        self.data().is_some_and(Global::is_list)
    }

    pub fn is_positional(&self) -> bool {
        let unlabelled = |(index, label): (usize, &Name)| {
            label.strip_prefix('_').is_some_and(|number| number == (index + 1).to_string())
        };
        self.kind != CtorKind::Record && self.labels.iter().enumerate().all(unlabelled)
    }

    pub fn position(&self, label: Name) -> Option<usize> {
        self.labels.iter().position(|own| *own == label)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataDecl {
    pub data: Global,
    pub open: bool,
    pub ctors: Vec<Arc<CtorDecl>>,
}

impl DataDecl {
    pub fn ctor(&self, name: Name) -> Option<&Arc<CtorDecl>> {
        self.ctors.iter().find(|decl| decl.ctor.name == name)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct CtorDecl {
    pub ctor: Ctor,
    /// The data type's parameters. Empty for a constructor that an `extend` item declares.
    pub params: Vec<Binder>,
    /// A field's type may mention the parameters and earlier fields.
    pub fields: Vec<Binder>,
    /// The fields when the type's arguments are not known: a type parameter is `?`, and so is a
    /// field that mentions a value parameter or such a field. Every value of the constructor has
    /// these types, whatever it has been cast to.
    pub erased: Vec<Binder>,
}

impl CtorDecl {
    pub fn new(ctor: Ctor, params: Vec<Binder>, fields: Vec<Binder>) -> CtorDecl {
        CtorDecl::erasing(ctor, params, fields, &[])
    }

    /// As [`Self::new`], where the `opaque` fields have no type but `?` without the arguments.
    pub fn erasing(
        ctor: Ctor,
        params: Vec<Binder>,
        fields: Vec<Binder>,
        opaque: &[Var],
    ) -> CtorDecl {
        let (types, values): (Vec<_>, Vec<_>) =
            params.iter().partition(|param| param.ty.is_base(Base::Type));
        let unknown: Vec<_> = types.iter().map(|param| (param.var, Term::dynamic())).collect();
        let mut lost: Vec<_> = values.iter().map(|param| param.var).collect();
        let mut has_lost_fact = false;
        let erase = |field: &Binder| {
            // A check in its type may have been proved from the type of a lost field.
            let is_lost = opaque.contains(&field.var)
                || (has_lost_fact && field.ty.has_check())
                || lost.iter().any(|var| field.ty.mentions(*var));
            let ty = if is_lost {
                has_lost_fact = true;
                lost.push(field.var);
                Term::unknown(Origin::Field(field.var.name))
            } else {
                field.ty.substitute(&unknown)
            };
            Binder { var: field.var, ty }
        };
        let erased = fields.iter().map(erase).collect();
        CtorDecl { ctor, params, fields, erased }
    }

    /// The type of a field, given the type's arguments and at least the fields before it.
    pub fn field_type(&self, index: usize, args: &[Term], earlier: &[Term]) -> Term {
        let params = self.params.iter().zip(args);
        let fields = self.fields[..index].iter().zip(earlier);
        let known: Vec<_> =
            params.chain(fields).map(|(binder, term)| (binder.var, term.clone())).collect();
        self.fields[index].ty.substitute(&known)
    }
}

impl Term {
    /// Whether it holds a cast or a `match` that a proof may have cleared.
    pub fn has_check(&self) -> bool {
        self.contains(|it| {
            matches!(it.node(), Node::Cast { .. } | Node::Match { total: false, .. })
        })
    }

    pub fn construct(ctor: Ctor, fields: Vec<Term>) -> Term {
        Term::new(Node::Construct { ctor, fields })
    }

    pub fn list(elements: Vec<Term>) -> Term {
        let nil = Term::construct(CtorInfo::nil(), Vec::new());
        elements
            .into_iter()
            .rfold(nil, |tail, head| Term::construct(CtorInfo::cons(), vec![head, tail]))
    }

    pub fn option(content: Option<Term>) -> Term {
        static CTORS: LazyLock<[Ctor; 2]> = LazyLock::new(|| {
            let option = Global::option();
            let kind = CtorKind::Declared { data: option, item: option, open: false };
            [("None", Vec::new()), ("Some", vec![CtorInfo::positional_label(0)])]
                .map(|(name, labels)| Arc::new(CtorInfo { name: Name::from(name), labels, kind }))
        });
        Term::construct(CTORS[usize::from(content.is_some())].clone(), Vec::from_iter(content))
    }

    /// The leading elements of a list, and what follows them unless that is `[]`.
    pub fn elements(&self) -> (Vec<&Term>, Option<&Term>) {
        let mut elements = Vec::new();
        let mut rest = self;
        loop {
            match rest.node() {
                Node::Construct { ctor, fields } if ctor.is_list() => match &fields[..] {
                    [head, tail] => {
                        elements.push(head);
                        rest = tail;
                    }
                    _ => return (elements, None),
                },
                _ => return (elements, Some(rest)),
            }
        }
    }
}
