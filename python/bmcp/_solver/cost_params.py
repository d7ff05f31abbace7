"""The tuning values of the engines for the least interference, each with its reason. Their shares
of the work are in params.py."""

from typing import NamedTuple


class CostParams(NamedTuple):
    """These apply to annealing costs."""

    chain: tuple[int, int, int, int] = (20, 8, 2, 25)
    """The limits of an ejection chain, as in cost_annealing.hpp. On the GSM networks, long and thin
    chains end 2% to 4% below chains of three slots."""
    firm_heat: float = 3.5
    """A pair that costs this many times the hot temperature is firm. That gains 15% on K."""
    seconds_per_visit: float = 5e-7
    """A typical visit to a slot, with its share of the moves. It turns sweeps into work."""
    descent_sweeps: int = 4
    """By then plain descent has all but ended."""
    calibration_step: float = 0.6
    """Calibration is one quick cooling that measures the temperatures. Each of its steps multiplies
    the temperature by this."""
    calibration_sweeps: float = 20
    """A step sweeps over the slots this often. A fixed count makes networks of any size alike."""
    calibration_seconds: float = 0.01
    """A step takes no longer than this, so that a large network gets its first good plan soon."""
    least_sweeps: float = 1.5
    """Yet it sweeps at least this often, or it would measure the temperature of the step before."""
    lowest_temperature: float = 0.05
    """In the tables' integers. Below this no move raises the cost."""
    hot_rises: float = 0.24
    """A round starts at the temperature at which this share of the visits raises the cost. At an
    endless temperature, half of them would."""
    hot_cost: float = 1.4
    """It starts no colder than where a plan costs this many times what it does when frozen."""
    least_telling_cost: float = 3
    """In hot temperatures. A frozen plan that costs less says nothing about them."""
    cold_rises: float = 0.09
    """The plan has its shape once this much is left of the highest share of rises."""
    frozen_rises: float = 0.01
    """With this much left, it hardly changes any more."""
    freezing_share: float = 0.06
    """Of a round, for the way from cold to frozen. That is little more than descent."""
    first_round_sweeps: float = 100
    """A shorter round would not beat the calibration's own plan."""
    least_steps: int = 50
    """The temperatures of a round. With fewer, each drop would be a quench."""
    lengthening: float = 2
    """The factor from round to round. At any moment, a half to a quarter of the work so far has
    gone into the longest round that has ended."""
    last_round_factor: float = 30
    """Under a time limit, a round takes all the time that is left once that is less than this many
    times its length. One slow cooling beats several quick ones."""
    spare_share: float = 0.01
    """Of that time. The round ends so much earlier, since other engines may hold the thread."""
    seconds_per_offered_cost: float = 1e-6
    """The pause after offering a plan, for each soft separation. Valuing takes a fifth of it."""
    cheap_move: float = 0.1
    """Of the cheapest pair. Cheaper moves say nothing of the temperatures at which pairs settle."""
    homing_share: float = 0.1
    """Of a round, for the fewest moves, where those are far cheaper than anything else."""
    homing_heats: tuple[float, float] = (1.0, 0.1)
    """That stage cools between these, in move costs."""
    lifted_sweeps: float = 2000
    """The length of that stage, where it follows a search on residues."""
    pulls: tuple[float, ...] = (0.1, 0.2, 0.35)
    """With cheap moves, each round draws one as the price for staying at home, in temperatures.
    Of equally good plans it then ends in one near the plan on air. From 1 on, pairs suffer."""


class LoadParams(NamedTuple):
    """These apply to the worst load. A heat is a temperature, in worst loads."""

    heats: tuple[float, float] = (0.2, 1.0)
    """Each round draws one from this range. When colder, too few steps are proposed; when hotter,
    the cells below the cap fill up to it."""
    cooling: tuple[float, float] = (0.4, 0.01)
    """The heats between which the total is annealed."""
    share_of_total: float = 0.3
    """The work on the total, as a share of that on the worst load."""
    first_round_sweeps: float = 200
    """A large network soon gets a plan that is better than first fit."""
    lengthening: float = 1.5
    """From round to round."""
    longest_round_sweeps: float = 3000
    """Beyond this, another start gains more than more time."""
    rounds_per_return: int = 4
    """One round in so many goes on from the best plan, which a large network needs. The fresh
    starts of the others lower the worst load of 150 access points by 0.2 to 0.4 dB."""
    last_sweeps: float = 20_000
    """For the total, once the worst load is proven."""
    last_seconds: float = 0.5
    """That takes no longer than this, since the answer is waiting."""
    first_climb_seconds: float = 0.2
    """For one level of the bound. It doubles whenever a level stays open."""
    least_climb: float = 0.05
    """Of the gap. Smaller steps would each repeat nearly all of the last one's work."""


class ResidueParams(NamedTuple):
    """These apply to costs modulo a number."""

    share: float = 0.88
    """Of the time limit. The rest is for the moves on the real channels."""
    lifting: float = 0.2
    """The share of the work for lifting. Only the last plan matters, unless the run is stopped."""
    annealing: CostParams = CostParams(hot_rises=0.07, hot_cost=1.1, cold_rises=0.02)
    """On so few channels, a plan takes shape where far fewer visits find a move."""


class Effort(NamedTuple):
    """How the exhaustive search of cpp/bounds/choice_search.hpp spends its time."""

    trials: int
    """The splits that it tries at a node."""
    most_sweeps: int
    """At a node."""
    root_sweeps: int
    """At the root, with dominated options dropped between their rounds."""
    keeps_steps: bool = True
    """For a certificate."""


class CostBoundParams(NamedTuple):
    """These apply to the lower bounds on interference."""

    for_proving: Effort = Effort(trials=12, most_sweeps=6, root_sweeps=250)
    """Twelve trials take no longer in all than four, and about halve the time of checking."""
    for_parts: Effort = Effort(trials=4, most_sweeps=6, root_sweeps=0)
    """The root of a dense part bounds nothing."""
    for_shifting: Effort = Effort(trials=1, most_sweeps=1, root_sweeps=500)
    """Only the root counts here. Further sweeps add less than 0.1%."""
    max_entries: int = 12_000_000
    """In all ties of a part. With the search's copies they take 200 MB, and the largest CALMA
    network fits."""
    step_growth: int = 2
    """From each refuted top to the next. The work grows far faster than that."""
    least_last_step: float = 2
    """If the best plan is within this many steps, its cost is the next top."""
    delay_per_cost: float = 2e-6
    """Parts forgo this much work for each soft separation, which is several times what their
    set-up takes. A large network needs its first good plan more."""
    first_part_seconds: float = 0.02
    """For one search in the first pass. That reaches about a dozen duplex pairs."""
    part_lengthening: float = 2.5
    """From pass to pass. It is worth about three more groups in a part."""
    most_part_seconds: float = 3600
    """Where every part is easy, passes follow each other at once, and the time would overflow."""
    max_part_slots: int = 120
    """A part that is this large and still easy has nothing dense in it."""
    part_candidates: int = 12
    """The groups that are weighed for joining a part."""
    tie_weight: float = 0.1
    """How much a group's ties to the part count, beside what it would add to the part's plan."""
    part_noise: float = 0.1
    """On those scores, so that passes differ."""
    parts_kept: int = 300
    """For combining with later ones."""
    parts_named: int = 3
    """The dearest parts, whose cells make up the bottleneck."""
    cells_named: int = 8
    """Of each. More would not be read."""

    def first_step(self, proven: int, best: int) -> int:
        """Where shifting has proven anything, it is often within 1% of the optimum. Elsewhere low
        tops are refuted at once."""
        return max(1, proven // 100 if proven else best // 8)


class NeighbourhoodParams(NamedTuple):
    """These apply to solving neighbourhoods of a plan exactly."""

    effort: Effort = Effort(trials=1, most_sweeps=3, root_sweeps=0, keeps_steps=False)
    """Many quick searches gain more than a few thorough ones."""
    first_slots: int = 12
    """The size from which it adapts."""
    most_slots: int = 100
    """Larger ones end only where nothing is left to gain."""
    growing: float = 1.02
    """On the size, after a search that ended."""
    shrinking: float = 0.96
    """After one that did not. So two in three end."""
    noise: tuple[float, float] = (0.3, 2)
    """The range of how far a neighbourhood strays from the strongest ties."""
    seconds: float = 0.002
    """For one search. It is about what building the tables takes."""
    visits: int = 3
    """A group is done after so many neighbourhoods without a gain."""


class DecimationParams(NamedTuple):
    """These apply to following shifted costs down to a plan."""

    sweeps: int = 4
    """Between two steps. More lead to no better plans."""
    first_share: float = 0.1
    """Of the open choices, fixed in one step. The first plan should come soon."""
    later_shares: tuple[float, float] = (0.02, 0.06)
    """Their range in later dives, which end closer to the optimum."""
    top_factor: int = 4
    """A dive gives up once it must cost this many times the best plan's excess."""
    promise: float = 1.15
    """Only a plan within this factor of the best is polished."""


class CrossingParams(NamedTuple):
    """These apply to breeding plans by exact crossover."""

    first_size: int = 24
    """Of a generation. A smaller one runs out of variety within a few crossings."""
    growth: float = 1.5
    """From one generation to the next."""
    most_size: int = 400
    """More would not converge in minutes."""
    other_parents: int = 2
    """With more, the search seldom ends. With one, a generation needs more crossings."""
    least_progress: float = 0.02
    """A generation ends once two turns of all its plans close less than this share of the median
    plan's excess, and find no new best."""
    heat: float = 1.5
    """A first plan cools from this many times the dearest cost, so that it has no past."""
    widest_range: float = 1e-4
    """It cools by no more than this factor. What costs less is left to descent."""
    cooling_steps: int = 30
    """With about a sweep each. Many rough plans are worth more than a few good ones."""
    steps_near_part: tuple[int, int] = (9, 16)
    """A plan built around a part cools from one of these, so that the part keeps its shape."""
    seconds_per_slot: float = 2e-7
    """For one of those steps."""
    diving_share: float = 0.2
    """As in `DecimationParams`. So few options need few steps."""
    effort: Effort = Effort(trials=1, most_sweeps=4, root_sweeps=0, keeps_steps=False)
    """Of the search that follows the dive."""
    search_seconds: float = 0.003
    """For that search. It is about what the dive takes."""


class EliminationParams(NamedTuple):
    """These apply to dynamic programming on a network with few channels."""

    most_options: int = 6
    """For the mean cell. With more, a table holds too few cells to bound anything."""
    most_cells: int = 1000
    """Finding an order for more would take many seconds."""
    first_entries: int = 30_000
    """Of all tables in the first round, which takes milliseconds."""
    growth: int = 6
    """From round to round. With three channels, that is one or two more cells in each table."""
    most_entries: int = 40_000_000
    """The messages then take about 100 MB."""
    search_factor: float = 2
    """A round searches for this many times the work of its tables."""
    batch: int = 8000
    """The branches that are extended at once. They fit in the cache, and hide numpy's overhead."""


class SemidefiniteParams(NamedTuple):
    """These apply to the bound by vectors. The first four were tuned on the GSM networks."""

    step: float = 0.25
    """Along the gradient, for a part with few slots on each channel. At 1 it can diverge."""
    momentum: float = 0.8
    """At 0.9 it takes twice as many steps."""
    stiffness: float = 0.6
    """How far a multiplier reacts at once to a product that passes its cost by a mean square."""
    following: float = 0.1
    """The share of that reaction that it keeps."""
    steps_per_round: int = 200
    """Confirming the vectors then takes a twentieth of the time."""
    least_gain: float = 0.002
    """A round that gains less shortens the step."""
    shortening: float = 0.6
    least_step: float = 0.1
    """As a share of the first. Shorter ones add less than 0.1%."""
    least_square: float = 1e-4
    most_square: float = 1e12
    """Outside these, in median costs, the vectors have vanished or diverged."""
    noise: float = 0.3
    """Of a vector's length, when adjacent channels begin to count. Without it, nothing moves."""
    vanishing: float = 0.01
    """A cell leaves its part once its vector's square is below this share of the mean."""
    part_vectors: int = 500
    """A step on so many takes 4 ms. The dense centre of a GSM network fits, with a margin."""
    most_groups: int = 1500
    """Many cells may share a vector. The checker takes 3,000 cells, and a group has up to two."""

    def rank_for(self, channels: int) -> int:
        """With half as many dimensions, the steps on a large part can circle for ever. Twice
        the most, and one more, are within the checker's 512 entries."""
        return min(4 * channels + 16, 255)
