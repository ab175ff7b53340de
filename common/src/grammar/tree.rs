//! Derivation trees, and the operators that keep them valid.

use serde::{Deserialize, Serialize};

use super::{Grammar, Symbol};
use crate::Rng;

/// How many nodes an operator tries for a change before it leaves the trees as they are.
const TRIES: usize = 8;

/// A derivation, stored as the production chosen at each non-terminal, in preorder. It means
/// something only to the grammar that made it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tree(Vec<u16>);

/// Where a node stands in its tree.
#[derive(Clone, Copy)]
struct Node {
    rule: usize,
    /// The number of its ancestors.
    level: usize,
    /// The depth of its subtree, itself included.
    height: usize,
    size: usize,
}

impl Tree {
    /// The number of non-terminal nodes.
    pub fn size(&self) -> usize {
        self.0.len()
    }

    /// From 0 for equal trees to 1: the share of short runs of choices that only one of them has.
    /// A subtree counts as shared wherever it stands.
    pub fn distance(&self, other: &Tree) -> f64 {
        if self == other {
            return 0.0;
        }
        let (mut either, mut one) = (1, 1);
        for (a, b) in self.sketch().iter().zip(other.sketch()) {
            either += (a | b).count_ones();
            one += (a ^ b).count_ones();
        }
        f64::from(one) / f64::from(either)
    }

    /// One bit for each run of eight choices.
    fn sketch(&self) -> [u64; 128] {
        let (mut bits, mut run) = ([0; 128], 0_u64);
        for &choice in &self.0 {
            run = (run << 8) ^ u64::from(choice);
            let bit = (run.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 51) as usize;
            bits[bit / 64] |= 1 << (bit % 64);
        }
        bits
    }
}

impl Grammar {
    /// A random tree. Each choice is uniform among the alternatives that can still finish within
    /// the limits.
    pub fn derive(&self, rng: &mut Rng) -> Tree {
        let mut choices = Vec::new();
        self.grow(self.axiom, self.limits.depth, self.limits.size, &mut choices, rng);
        Tree(choices)
    }

    /// Derives one random subtree afresh. A tree that is not this grammar's is replaced whole.
    pub fn mutate(&self, tree: &mut Tree, rng: &mut Rng) {
        let Some(nodes) = self.survey(tree) else { return *tree = self.derive(rng) };
        let rules = self.rules_of(&nodes);
        for _ in 0..TRIES {
            let rule = *rng.pick(&rules);
            let at = *rng.pick(&places(&nodes, |node| node.rule == rule));
            let Node { level, size, .. } = nodes[at];
            let (mut fresh, room) = (Vec::new(), self.limits.size - nodes.len() + size);
            self.grow(rule, self.limits.depth - level, room, &mut fresh, rng);
            if fresh != tree.0[at..at + size] {
                tree.0.splice(at..at + size, fresh);
                return;
            }
        }
    }

    /// Whigham's crossover: swaps two subtrees of the same non-terminal, where both children stay
    /// within the limits.
    pub fn crossover(&self, first: &mut Tree, second: &mut Tree, rng: &mut Rng) {
        let (Some(ours), Some(theirs)) = (self.survey(first), self.survey(second)) else { return };
        let fits = |tree: &[Node], old: Node, new: Node| {
            old.level + new.height <= self.limits.depth
                && tree.len() - old.size + new.size <= self.limits.size
        };
        let rules = self.rules_of(&ours[1..]);
        for _ in 0..TRIES {
            let Some(&rule) = rules.get(rng.below(rules.len())) else { return };
            let here = *rng.pick(&places(&ours, |node| node.rule == rule));
            let given = ours[here];
            let matches = places(&theirs, |taken| {
                taken.rule == rule && fits(&ours, given, taken) && fits(&theirs, taken, given)
            });
            let Some(&there) = matches.get(rng.below(matches.len())) else { continue };
            let taken = there..there + theirs[there].size;
            if first.0[here..here + given.size] != second.0[taken.clone()] {
                let graft = second.0[taken.clone()].iter().copied();
                let cut: Vec<u16> = first.0.splice(here..here + given.size, graft).collect();
                second.0.splice(taken, cut);
                return;
            }
        }
    }

    /// The depth of a tree, or `None` unless it is a whole derivation within the limits.
    pub fn depth(&self, tree: &Tree) -> Option<usize> {
        self.survey(tree).map(|nodes| nodes[0].height)
    }

    /// The terminals of a tree from left to right, or `None` as for [`depth`](Self::depth).
    pub fn terminals(&self, tree: &Tree) -> Option<Vec<&str>> {
        Some(self.sentence(tree)?.into_iter().map(|at| self.alphabet[at].as_str()).collect())
    }

    /// [`terminals`](Self::terminals), as indices into [`alphabet`](Self::alphabet).
    pub fn sentence(&self, tree: &Tree) -> Option<Vec<usize>> {
        let mut sentence = Vec::new();
        self.walk(tree, &mut |terminal| sentence.push(terminal)).map(|_| sentence)
    }

    /// Appends a subtree of `rule`, which must have one within `depth` and `room` nodes.
    fn grow(&self, rule: usize, depth: usize, room: usize, out: &mut Vec<u16>, rng: &mut Rng) {
        let sizes = &self.smallest[depth];
        let mut open = self.rules[rule].productions.clone().filter(|&p| sizes[p] as usize <= room);
        let choice = rng.below(open.clone().count());
        let choice = open.nth(choice).expect("the caller leaves room for one alternative");
        let mut spare = room - sizes[choice] as usize;
        out.push(choice as u16);
        for child in self.productions[choice].children() {
            let allowed = self.smallest_of_rule[depth - 1][child] as usize + spare;
            let before = out.len();
            self.grow(child, depth - 1, allowed, out, rng);
            spare = allowed - (out.len() - before);
        }
    }

    /// The operators draw a rule first and a node of it second. Drawing among all nodes would
    /// nearly always find a leaf.
    fn rules_of(&self, nodes: &[Node]) -> Vec<usize> {
        let mut used = vec![false; self.rules.len()];
        nodes.iter().for_each(|node| used[node.rule] = true);
        (0..used.len()).filter(|&rule| used[rule]).collect()
    }

    fn survey(&self, tree: &Tree) -> Option<Vec<Node>> {
        self.walk(tree, &mut |_| {})
    }

    fn walk(&self, tree: &Tree, terminal: &mut impl FnMut(usize)) -> Option<Vec<Node>> {
        if tree.size() > self.limits.size {
            return None;
        }
        let mut nodes = Vec::with_capacity(tree.size());
        self.visit(tree, self.axiom, 0, &mut nodes, terminal)?;
        (nodes.len() == tree.size()).then_some(nodes)
    }

    /// Reads the next subtree, which must be of `rule`, and gives its height.
    fn visit(
        &self,
        tree: &Tree,
        rule: usize,
        level: usize,
        nodes: &mut Vec<Node>,
        terminal: &mut impl FnMut(usize),
    ) -> Option<usize> {
        let at = nodes.len();
        let production = self.productions.get(usize::from(*tree.0.get(at)?))?;
        if production.rule != rule || level >= self.limits.depth {
            return None;
        }
        nodes.push(Node { rule, level, height: 1, size: 1 });
        let mut height = 1;
        for symbol in &production.symbols {
            match *symbol {
                Symbol::Terminal(word) => terminal(word),
                Symbol::Rule(child) => {
                    height = height.max(1 + self.visit(tree, child, level + 1, nodes, terminal)?);
                }
            }
        }
        nodes[at] = Node { rule, level, height, size: nodes.len() - at };
        Some(height)
    }
}

fn places(nodes: &[Node], wanted: impl Fn(Node) -> bool) -> Vec<usize> {
    (0..nodes.len()).filter(|&at| wanted(nodes[at])).collect()
}
