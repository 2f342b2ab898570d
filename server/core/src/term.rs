//! The cast calculus. Types are terms too.

use std::fmt;
use std::sync::{Arc, LazyLock};

use dashu_int::IBig;

use crate::{Ctor, Global, Name, Pattern, Prim, Site, Var, grow};

/// A shared, immutable term. `==` is exact; [`Term::same`] ignores names of binders and sites.
#[derive(Clone)]
pub struct Term(Arc<Summarised>);

/// A node with facts about its whole subtree, which let most walks stop early.
struct Summarised {
    node: Node,
    vars: u64,
    size: u32,
    last_var: u32,
    flags: u8,
}

const HAS_UNKNOWN: u8 = 1;
const HAS_EMPTY_TYPE: u8 = 2;
const HAS_ERROR: u8 = 4;
const COMPUTES: u8 = 8;

#[derive(Clone, Debug)]
pub enum Node {
    Var(Var),
    Global(Global),
    Lit(Lit),
    /// An implicit parameter is a type. It is passed at run time like any other, but not printed.
    Lambda {
        param: Binder,
        implicit: bool,
        body: Term,
    },
    App {
        function: Term,
        argument: Term,
        implicit: bool,
        site: Site,
    },
    /// `a; b` binds an unused variable called `_`.
    Let {
        binder: Binder,
        value: Term,
        body: Term,
    },
    /// The binder is also in scope in `value`, which is a `Lambda`.
    LetRec {
        binder: Binder,
        value: Term,
        body: Term,
    },
    If {
        condition: Term,
        then: Term,
        otherwise: Term,
    },
    And(Term, Term),
    Or(Term, Term),
    Pair(Term, Term),
    /// A primitive with all its operands, which are evaluated left to right.
    Prim {
        prim: Prim,
        operands: Vec<Term>,
        site: Site,
    },
    /// Fields stand in the order of the constructor's labels. Parameters are not stored.
    Construct {
        ctor: Ctor,
        fields: Vec<Term>,
    },
    /// `holders` are the constructors that have the label, if the value's type is closed.
    Field {
        value: Term,
        label: Name,
        holders: Vec<Ctor>,
        site: Site,
    },
    /// `total` says that the patterns cover every value of the scrutinee's type.
    Match {
        scrutinee: Term,
        arms: Vec<Arm>,
        total: bool,
        site: Site,
    },
    /// Types that turn out to have different heads are cast through `?`.
    Cast {
        value: Term,
        from: Term,
        to: Term,
        site: Site,
    },
    /// A copy of an expression that has already been evaluated, which substitution has put into a
    /// type: `f (g 1)` has the type `Vec Again(g 1)` if `f` is a `(n: Int) -> Vec n`. Evaluating it
    /// again gives the same value, and must print nothing.
    Again(Term),
    Base(Base),
    Unknown(Origin),
    /// Its two parts are evaluated only when a call needs them.
    Arrow {
        param: Binder,
        implicit: bool,
        result: Term,
    },
    Product(Term, Term),
    Refine {
        binder: Binder,
        predicate: Term,
    },
    /// A data type with all its arguments.
    Data {
        data: Global,
        args: Vec<Term>,
    },
    /// Stands for an expression or type with a static error. Programs that run contain none.
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binder {
    pub var: Var,
    pub ty: Term,
}

impl Binder {
    /// A binder whose variable nothing mentions.
    #[doc(hidden)]
    pub fn unused(ty: Term) -> Binder {
        static UNUSED: LazyLock<Var> = LazyLock::new(|| Var::new(0, "_"));
        Binder { var: *UNUSED, ty }
    }
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Term>,
    pub body: Term,
}

#[derive(Clone, Debug)]
pub enum Lit {
    Unit,
    Bool(bool),
    Int(IBig),
    Float(f64),
    Str(Arc<str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    Unit,
    Bool,
    Int,
    Float,
    String,
    Type,
    /// `?data`
    AnyData,
    /// `?open`
    AnyOpen,
    /// The empty type, such as that of the elements of `[]`. It fits any type, and lives only
    /// while the checker looks for a better one; then it becomes `?`.
    Vacant,
}

/// Where a `?` came from. It has no bearing on meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Written in an annotation of this definition.
    Written(Name),
    Parameter(Name),
    /// The omitted result type of this recursive definition.
    Recursion(Name),
    /// A field of data whose constructor is not known.
    Field(Name),
    /// An implicit argument that nothing determines.
    Unsolved,
    /// Part of a ground type: a value of unknown type is used as a function, a pair or data.
    Ground,
}

/// Literals are equal if they are spelled alike, so a NaN equals itself.
impl PartialEq for Lit {
    fn eq(&self, other: &Lit) -> bool {
        match (self, other) {
            (Lit::Unit, Lit::Unit) => true,
            (Lit::Bool(a), Lit::Bool(b)) => a == b,
            (Lit::Int(a), Lit::Int(b)) => a == b,
            (Lit::Float(a), Lit::Float(b)) => a.to_bits() == b.to_bits(),
            (Lit::Str(a), Lit::Str(b)) => a == b,
            _ => false,
        }
    }
}

impl Eq for Lit {}

impl Lit {
    pub fn base(&self) -> Base {
        match self {
            Lit::Unit => Base::Unit,
            Lit::Bool(_) => Base::Bool,
            Lit::Int(_) => Base::Int,
            Lit::Float(_) => Base::Float,
            Lit::Str(_) => Base::String,
        }
    }
}

impl Base {
    /// The empty type, by the name that the papers use.
    pub const EMPTY: Base = Base::Vacant;

    const ALL: [Base; 9] = {
        use Base::*;
        [Unit, Bool, Int, Float, String, Type, AnyData, AnyOpen, Vacant]
    };

    pub fn name(self) -> &'static str {
        ["Unit", "Bool", "Int", "Float", "String", "Type", "?data", "?open", "?"][self as usize]
    }
}

impl Term {
    pub fn new(node: Node) -> Term {
        let mut flags = match &node {
            Node::Unknown(_) | Node::Base(Base::AnyData | Base::AnyOpen) => HAS_UNKNOWN,
            Node::Base(Base::Vacant) => HAS_EMPTY_TYPE,
            Node::Error => HAS_ERROR,
            Node::Prim { prim, .. } if prim.is_total() => 0,
            Node::Global(_) | Node::App { .. } | Node::Prim { .. } => COMPUTES,
            Node::Field { .. } | Node::Match { .. } | Node::Cast { .. } => COMPUTES,
            _ => 0,
        };
        let (mut vars, mut size, mut last_var) = (0, 1u32, 0);
        if let Node::Var(var) = node {
            (vars, last_var) = (var.bit(), var.id);
        }
        node.for_each_child(&mut |child| {
            vars |= child.0.vars;
            size = size.saturating_add(child.0.size);
            last_var = last_var.max(child.0.last_var);
            flags |= child.0.flags;
        });
        if matches!(node, Node::Lambda { .. } | Node::Arrow { .. }) {
            flags &= !COMPUTES;
        }
        Term(Arc::new(Summarised { node, vars, size, last_var, flags }))
    }

    pub fn node(&self) -> &Node {
        &self.0.node
    }

    /// The number of nodes, counting shared ones each time, up to `u32::MAX`.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    /// The highest `id` among the variables that occur in the term.
    pub fn last_var(&self) -> u32 {
        self.0.last_var
    }

    /// Whether `?`, `?data` or `?open` is written anywhere in the term.
    pub fn has_unknown(&self) -> bool {
        self.0.flags & HAS_UNKNOWN != 0
    }

    /// Whether [the empty type](Base::EMPTY) stands anywhere in the term.
    pub fn has_empty_type(&self) -> bool {
        self.0.flags & HAS_EMPTY_TYPE != 0
    }

    /// The same as [`Self::has_empty_type`].
    pub fn has_vacant(&self) -> bool {
        self.has_empty_type()
    }

    pub fn has_error(&self) -> bool {
        self.0.flags & HAS_ERROR != 0
    }

    /// False only if evaluating the term surely returns and prints nothing.
    pub fn computes(&self) -> bool {
        self.0.flags & COMPUTES != 0
    }

    /// Whether both are the same allocation.
    pub fn is(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Identifies the allocation for as long as the term lives.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    pub(crate) fn var_bits(&self) -> u64 {
        self.0.vars
    }
}

/// Shorthands for common terms.
impl Term {
    pub fn var(var: Var) -> Term {
        Term::new(Node::Var(var))
    }

    pub fn global(global: Global) -> Term {
        Term::new(Node::Global(global))
    }

    pub fn lit(lit: Lit) -> Term {
        Term::new(Node::Lit(lit))
    }

    pub fn int(n: impl Into<IBig>) -> Term {
        Term::lit(Lit::Int(n.into()))
    }

    pub fn bool(b: bool) -> Term {
        Term::lit(Lit::Bool(b))
    }

    pub fn string(text: &str) -> Term {
        Term::lit(Lit::Str(text.into()))
    }

    pub fn base(base: Base) -> Term {
        // One copy for each thread, or the threads would contend for the reference counts.
        thread_local! {
            static BASES: [Term; 9] = Base::ALL.map(|base| Term::new(Node::Base(base)));
        }
        BASES.with(|bases| bases[base as usize].clone())
    }

    pub fn unknown(origin: Origin) -> Term {
        Term::new(Node::Unknown(origin))
    }

    /// The `?` in a ground type.
    pub fn dynamic() -> Term {
        Term::unknown(Origin::Ground)
    }

    pub fn error() -> Term {
        Term::new(Node::Error)
    }

    pub fn app(function: Term, argument: Term) -> Term {
        Term::new(Node::App { function, argument, implicit: false, site: Site::NONE })
    }

    /// Passes an implicit argument.
    #[doc(hidden)]
    pub fn implicit_app(function: Term, argument: Term, site: Site) -> Term {
        Term::new(Node::App { function, argument, implicit: true, site })
    }

    pub fn prim(prim: Prim, operands: Vec<Term>) -> Term {
        Term::new(Node::Prim { prim, operands, site: Site::NONE })
    }

    pub fn cast(value: Term, from: Term, to: Term, site: Site) -> Term {
        Term::new(Node::Cast { value, from, to, site })
    }

    /// A function type whose result does not mention the argument.
    pub fn arrow(param: Term, result: Term) -> Term {
        Term::new(Node::Arrow { param: Binder::unused(param), implicit: false, result })
    }

    pub fn product(first: Term, second: Term) -> Term {
        Term::new(Node::Product(first, second))
    }

    /// The term in the form in which it may be substituted into a type.
    pub fn again(&self) -> Term {
        match self.node() {
            Node::Again(_) | Node::Global(_) => self.clone(),
            _ if self.computes() => Term::new(Node::Again(self.clone())),
            _ => self.clone(),
        }
    }

    pub fn as_lit(&self) -> Option<&Lit> {
        match self.node() {
            Node::Lit(lit) => Some(lit),
            _ => None,
        }
    }

    pub fn is_base(&self, base: Base) -> bool {
        matches!(self.node(), Node::Base(found) if *found == base)
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self.node(), Node::Unknown(_))
    }

    /// Splits `f a b` into `f` and its arguments, implicit ones included.
    pub fn spine(&self) -> (&Term, Vec<&Term>) {
        let (mut head, mut arguments) = (self, Vec::new());
        while let Node::App { function, argument, .. } = head.node() {
            arguments.push(argument);
            head = function;
        }
        arguments.reverse();
        (head, arguments)
    }
}

impl Drop for Summarised {
    fn drop(&mut self) {
        if self.size > 64 {
            let node = std::mem::replace(&mut self.node, Node::Error);
            grow(|| drop(node));
        }
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&crate::Printer::new().casts(crate::CastStyle::Calculus).print(self))
    }
}
