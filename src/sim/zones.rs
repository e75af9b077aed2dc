//! What feels a train in each cell of the layout, besides the sections.

use crate::layout::Stretch;
use crate::rig::Rig;
use crate::signal::InputId;

#[derive(Clone, Debug, Default)]
pub struct Zones {
    pub pedals: Vec<InputId>,
    /// The pedals of each head that the cell lies under.
    pub heads: Vec<InputId>,
    pub cables: Vec<usize>,
    pub roads: Vec<usize>,
    pub posts: Vec<usize>,
}

impl Zones {
    /// By cell.
    pub fn of_cells(rig: &Rig) -> Vec<Self> {
        let layout = &rig.layout;
        let mut zones = vec![Self::default(); layout.graph.cells.len()];
        let mut lay = |stretch: Stretch, add: &dyn Fn(&mut Self)| {
            zones[layout.graph.cells_of(stretch)].iter_mut().for_each(add);
        };
        for pedal in &layout.pedals {
            lay(pedal.stretch, &|zones| zones.pedals.push(pedal.input));
        }
        for head in &rig.heads {
            let whole = layout.stretch_of(head).into_iter();
            whole.for_each(|whole| lay(whole, &|zones| zones.heads.extend(head.pedals())));
        }
        for (index, cable) in layout.cables.iter().enumerate() {
            lay(cable.stretch, &|zones| zones.cables.push(index));
        }
        for (index, road) in layout.roads.iter().enumerate() {
            road.stretches(&layout.tracks).for_each(|it| lay(it, &|zones| zones.roads.push(index)));
        }
        for (index, post) in layout.posts.iter().enumerate() {
            post.stretches(&layout.tracks).for_each(|it| lay(it, &|zones| zones.posts.push(index)));
        }
        zones
    }
}
