//! Strongly connected components.

/// The components of a graph whose nodes are indices, each after those that it reaches.
pub(crate) fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    // Tarjan's algorithm, with a stack of its own because paths may be very long.
    let mut low = vec![UNSEEN; edges.len()];
    let mut open = Vec::new();
    let mut path = Vec::new();
    let mut found = Vec::new();
    for root in 0..edges.len() {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                open.push(node);
                low[node] = open.len();
                path.push((node, open.len(), 0));
            }
            let Some((node, height, next)) = path.last_mut() else { break };
            match edges[*node].get(*next) {
                Some(&target) if low[target] == UNSEEN => entering = Some(target),
                Some(&target) => {
                    low[*node] = low[*node].min(low[target]);
                    *next += 1;
                }
                None => {
                    if low[*node] == *height {
                        let component = open.split_off(*height - 1);
                        component.iter().for_each(|member| low[*member] = DONE);
                        found.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}

pub(crate) fn is_cycle(component: &[usize], edges: &[Vec<usize>]) -> bool {
    component.len() > 1 || edges[component[0]].contains(&component[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_after_what_they_reach() {
        let edges = [vec![1], vec![2, 3], vec![1], vec![3], vec![0]];
        let found = components(&edges);
        assert_eq!(found, [vec![3], vec![1, 2], vec![0], vec![4]]);
        let cycles: Vec<_> = found.iter().map(|component| is_cycle(component, &edges)).collect();
        assert_eq!(cycles, [true, true, false, false]);
    }
}
