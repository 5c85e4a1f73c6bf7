//! Types with unknown parts, and making two of them equal.

use fnv::FnvHashMap;

use crate::base::limits::recurse;
use crate::spec::{Spec, TypeId, TypePattern};

/// An index into [`Types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ty(usize);

enum Node {
    Unknown,
    Same(Ty),
    Applied(TypeId, Vec<Ty>),
}

/// Every type of one check.
#[derive(Default)]
pub(super) struct Types {
    nodes: Vec<Node>,
    /// The unknowns that have been bound, in order, so that a failed match can be undone.
    bound: Vec<Ty>,
    /// Nodes visited. Types can double with each declaration, so the checker bounds this.
    pub work: usize,
}

impl Types {
    pub fn unknown(&mut self) -> Ty {
        self.add(Node::Unknown)
    }

    pub fn applied(&mut self, head: TypeId, arguments: Vec<Ty>) -> Ty {
        self.add(Node::Applied(head, arguments))
    }

    fn add(&mut self, node: Node) -> Ty {
        self.nodes.push(node);
        Ty(self.nodes.len() - 1)
    }

    fn root(&self, mut ty: Ty) -> Ty {
        while let Node::Same(other) = self.nodes[ty.0] {
            ty = other;
        }
        ty
    }

    /// The outermost part of a type with its arguments, if it is known.
    pub fn head(&self, ty: Ty) -> Option<(TypeId, &[Ty])> {
        match &self.nodes[self.root(ty).0] {
            Node::Applied(head, arguments) => Some((*head, arguments)),
            _ => None,
        }
    }

    /// `letters` holds what the pattern's variables stand for so far.
    pub fn instantiate(&mut self, pattern: &TypePattern, letters: &mut Vec<(char, Ty)>) -> Ty {
        match pattern {
            TypePattern::Variable(letter) => {
                letters.iter().find(|(known, _)| known == letter).map(|&(_, ty)| ty).unwrap_or_else(
                    || {
                        let fresh = self.unknown();
                        letters.push((*letter, fresh));
                        fresh
                    },
                )
            }
            TypePattern::Applied(head, arguments) => {
                let arguments =
                    arguments.iter().map(|argument| self.instantiate(argument, letters)).collect();
                self.applied(*head, arguments)
            }
        }
    }

    /// `ty` with a new unknown for each of its own, or `None` if it has none.
    pub fn generalised(&mut self, ty: Ty) -> Option<Ty> {
        Some(self.renew(ty, &mut FnvHashMap::default())).filter(|&new| new != self.root(ty))
    }

    fn renew(&mut self, ty: Ty, renewed: &mut FnvHashMap<usize, Ty>) -> Ty {
        let ty = self.root(ty);
        self.work += 1;
        if let Some(&new) = renewed.get(&ty.0) {
            return new;
        }
        let new = match self.head(ty).map(|(head, old)| (head, old.to_vec())) {
            None => self.unknown(),
            Some((head, old)) => {
                let new: Vec<_> =
                    old.iter().map(|&part| recurse(|| self.renew(part, renewed))).collect();
                let is_same = old.iter().zip(&new).all(|(&old, &new)| self.root(old) == new);
                if is_same { ty } else { self.applied(head, new) }
            }
        };
        renewed.insert(ty.0, new);
        new
    }

    /// Makes each pair equal, or changes nothing and returns false.
    pub fn unify(&mut self, pairs: impl IntoIterator<Item = (Ty, Ty)>) -> bool {
        let mark = self.mark();
        let mut pending: Vec<_> = pairs.into_iter().collect();
        while let Some((left, right)) = pending.pop() {
            if !self.unify_heads(self.root(left), self.root(right), &mut pending) {
                self.undo(mark);
                return false;
            }
        }
        true
    }

    /// The state that [`Self::undo`] returns to.
    pub fn mark(&self) -> usize {
        self.bound.len()
    }

    pub fn undo(&mut self, mark: usize) {
        self.bound.drain(mark..).for_each(|ty| self.nodes[ty.0] = Node::Unknown);
    }

    fn unify_heads(&mut self, left: Ty, right: Ty, pending: &mut Vec<(Ty, Ty)>) -> bool {
        self.work += 1;
        match (self.head(left), self.head(right)) {
            _ if left == right => true,
            _ if self.is_exhausted() => false,
            (None, _) => self.bind(left, right),
            (_, None) => self.bind(right, left),
            (Some((a, of_a)), Some((b, of_b))) => {
                pending.extend(of_a.iter().copied().zip(of_b.iter().copied()));
                a == b && of_a.len() == of_b.len()
            }
        }
    }

    /// Fails if `ty` holds `unknown`, since no type is part of itself.
    fn bind(&mut self, unknown: Ty, ty: Ty) -> bool {
        let mut parts = vec![ty];
        while let Some(part) = parts.pop() {
            self.work += 1;
            if self.root(part) == unknown || self.is_exhausted() {
                return false;
            }
            parts.extend(self.head(part).map_or(&[][..], |(_, arguments)| arguments));
        }
        self.nodes[unknown.0] = Node::Same(ty);
        self.bound.push(unknown);
        true
    }

    pub fn is_exhausted(&self) -> bool {
        self.work > crate::base::limits::STEPS
    }

    /// The type to two levels, for a message.
    pub fn describe(&self, ty: Ty, spec: &Spec) -> String {
        let name = |ty| self.head(ty).map_or("_", |(head, _)| &spec[head].name);
        match self.head(ty) {
            Some((_, arguments @ [_, ..])) => {
                format!(
                    "{}<{}>",
                    name(ty),
                    arguments.iter().map(|&argument| name(argument)).collect::<Vec<_>>().join(", ")
                )
            }
            _ => name(ty).to_owned(),
        }
    }
}
