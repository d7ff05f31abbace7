"""The values that say how much work each engine of `auto` gets, and how it spends that work. Each
has its unit and its reason, and none of them can make a bound wrong.

Tolerances, and limits that follow from a word size or from the checker, stand beside the code that
needs them. "Seconds" are nominal: engines compute them from counts (state/work.py).
"""

from contextvars import ContextVar
from typing import NamedTuple

from .cost_params import (
    CostBoundParams,
    CostParams,
    CrossingParams,
    DecimationParams,
    EliminationParams,
    LoadParams,
    NeighbourhoodParams,
    ResidueParams,
    SemidefiniteParams,
)

ENGINES = frozenset(
    (
        *("prices", "squeeze", "growth", "wide", "tight", "sat", "periodic", "sets", "climbing"),
        *("band", "relaxation", "eviction", "feasibility", "ranks"),
        *("carriers", "modular", "rulers"),
        *("costs", "decimation", "crossing", "loads", "residues"),
        *("shifting", "search", "parts", "elimination", "semidefinite"),
    )
)


class Shares(NamedTuple):
    """How much work each engine gets, relative to growth at the lower bound."""

    prices: float = 1
    """Most of its gain comes in its first rounds."""
    growth_below_best: float = 2
    """The engine that aims near the best span finds most of the late plans."""
    wide: float = 4
    """For each of the two engines. Where the gap is wide, they find most of the plans."""
    wide_gap: float = 0.02
    """Below this gap, the one with a single core gets less in proportion. The last channel mostly
    comes from the exact tables of the other growth engines."""
    single_region_rest: float = 3
    """After a start that needed no second region, the other forgoes so many times its work. It has
    then only done what the first does."""
    tight_per_demand: float = 1.5
    """Times the mean demand. With many channels a cell it closes most of the hard instances, and
    with few the other growth engines find more of the plans."""
    most_tight: float = 8
    """About one thread of two."""
    sat_on_unit_demands: float = 4
    """Clause learning does well on one channel a cell: about one thread of two."""
    sat_per_demand: float = 0.5
    """Divided by the mean demand, since clause learning is lost in counting on many channels."""
    squeeze_demand: float = 15
    """The mean demand at which squeezing gets 1. With many channels a cell, scheduling a core
    takes long and squeezing gains for longer."""
    squeeze_range: tuple[float, float] = (0.3, 4)
    """It is the source of the first good plans, but must never crowd out the proofs."""
    squeeze_on_short_separations: float = 6
    """With small demands and mostly separations of 1, cores are easy, and the last plans are found
    on the whole graph."""
    extra_squeeze: float = 0.7
    """For the further seeds that threads beyond two bring."""
    periodic: float = 1
    """It ends by itself where periods do not help."""
    sets: float = 4
    """Divided by the square of the largest separation, which the bound ignores."""
    climbing_per_sat: float = 0.5
    """Times SAT's share. Climbing solves many small formulas where SAT solves one."""
    relaxation: float = 0.5
    """From here on, the shares are for a listed band. This bound comes early or not at all."""
    band_prices: float = 0.7
    """As on an empty band, most of its gain comes in its first rounds."""
    listed_sat: float = 4
    """Divided by the square of the mean demand. Clause learning does well on few channels a cell,
    and is lost in counting on many."""
    second_sat: float = 0.25
    """Times that, for a SAT engine that aims lower, and so seldom finishes first."""
    listed_squeeze: float = 2
    """Divided by the mean demand. With few channels a cell it finds most plans; with many, growth
    does."""
    least_listed_squeeze: float = 0.4
    """It is still the source of the first good plans."""
    eviction: float = 8
    """It finds the last plans for the span and for unserved demand: about one thread of two."""
    further_eviction: float = 5
    """For each further thread. Success is mostly luck, so two searches take half as long."""
    replanning: float = 2
    """For SAT on the fewest changes, where it is the only engine that proves."""
    sat_on_all_cells: float = 8
    """For the fewest channels, whose difficulty mostly has no centre: one thread of two."""
    ranks: float = 8
    """SAT on ranks gets most of the other thread, and ends early where it does not apply."""
    carriers: float = 20
    """For each thread. Under intermodulation, the other engines seldom gain after their start."""
    modular: float = 20
    """For starts from modular rulers, which are the best plans wherever 3T3O counts."""
    rulers: float = 30
    """The exact search for rulers runs only where it may well end."""
    lazy_sat_entries: float = 1000
    """Under lazy rules, SAT's share is this divided by slots times positions. It closes tiny
    networks at once, and is lost on large ones."""
    loads: float = 4
    """For the worst load. It has a thread to itself."""
    further_loads: float = 1
    """The second thread is mostly for the bounds."""
    annealing_of_costs: float = 4
    """As much as the other engines together, so that it has a thread to itself."""
    annealing_without_proof: float = 15
    """For each thread, in replanning whose bound is below a third of the plan. The bound is of
    little use there, and each further round may save moves."""
    most_provable: int = 200
    """Cells. In a smaller network the bound may still catch up."""
    further_annealing: float = 0.2
    """For the second thread. The better of two coolings is hardly better than one."""
    near_search: float = 5
    """For the search of the whole network, where it may well end: about one thread of two."""
    far_search: float = 0.3
    """Elsewhere."""
    near_groups: int = 40
    """It may end on a network of so many groups."""
    near_gap: float = 0.15
    """Or where its own bound leaves a gap this small."""
    shifting: float = 20
    """It ends within a moment, and the engines that follow it close the easier networks at once."""
    head_start: float = 0.2
    """The engines that follow a first bound get so many seconds for each unit of their share,
    before the costlier ones start. Most networks close within that."""
    elimination: float = 5
    """Where it applies, it is the only strong bound."""
    semidefinite: float = 3
    """It ends by itself, and within a second where it has no bound."""
    crossing: float = 3
    """It finds the last percent on most CALMA networks, and only at the end of a generation."""
    outdone_annealing: float = 0.03
    """A factor on the shares of annealing, while other engines have a much better plan."""
    outdone_below: float = 0.9
    """That is one below this share of the least excess at which a round has ended."""
    barren_rounds: int = 3
    """The factor also applies after so many rounds in a row without a better plan, if the tables of
    the whole network fit, so that other engines can do more."""
    feasibility: float = 2
    """Until there is a plan, the other engines of an objective have little to work with."""
    feasibility_near_current: float = 5
    """About one thread of two. Its plan has far fewer changes than one that is made afresh."""


class SchedulerParams(NamedTuple):
    max_live_boards: int = 8
    """The engines of other pieces are dropped, to bound the memory."""
    patience: float = 10
    """Seconds without a better plan, once only engines that can never prove anything are left."""


class SubsetGrowth(NamedTuple):
    """How fast the subset of a SAT engine grows."""

    least_step: int
    """The fewest cells that join at once."""
    share: float
    """The share by which it grows."""


class Favour(NamedTuple):
    """The price bound gets more work once it has risen. Its gains come in runs, and until a run
    ends, growth works on the wrong core. Favouring every engine that gains did worse than favouring
    none."""

    factor: float = 6
    """On its share: more than half of all the work."""
    lasts: float = 3
    """Until its work has grown by this factor, as the cap on states does from round to round."""


class Fading(NamedTuple):
    """An engine loses its share while it gains nothing. The share falls as its work up to its last
    gain does, as a part of all its work. These defaults are for the least interference."""

    grace: float = 0.3
    """Seconds that count as fruitful from the start."""
    floor: float = 0.1
    """The part of its share that it always keeps."""


class SubsetParams(NamedTuple):
    """Which subsets are priced."""

    max_size: int = 40
    """Cells. Larger automata almost never stay within the cap on states."""
    max_cliques: int = 400
    """The heaviest cliques kept; later ones are far below the bound."""
    first_max_states: int = 6_000
    """States of an automaton in the first round: one builds in about a slice."""
    last_max_states: int = 400_000
    """The round whose cap reaches this is the last. The cap triples with each round, and must stay
    below the checker's limit."""
    margin_per_round: float = 0.03
    """A clique is priced if its estimate is within this share of the best bound, times the round's
    number. Neighbours can lift a slightly lighter clique above the best."""
    cliques_per_round: int = 12
    """Times the square of the round's number."""
    singles_per_round: int = 4
    """Neighbours that are tried one by one, times the round's number. Later ones rarely help."""
    group_per_round: int = 8
    """The most neighbours that are tried at once, times the number of earlier rounds."""
    least_gain: float = 0.01
    """Channels by which a neighbour must raise a bound to count; less is rounding."""
    kept: int = 12
    """The best subsets that are remembered, as starts for growth and for later rounds."""

    @staticmethod
    def quick_cliques(cells: int) -> int:
        """Count the cliques for the very first bound. Among many cells, the estimate misranks
        more."""
        return 3 + cells // 300


class CliqueParams(NamedTuple):
    """These apply to the search for cliques that are too large to price."""

    least_size: int = 35
    """Cells. A smaller clique is priced, which gives at least as much."""
    first_walks: int = 5
    """Without such a clique by then, there is hardly one."""
    max_walks: int = 300
    """They cover the densest towns of a country in about a second."""
    steps_per_neighbor: int = 3
    """The walk then has most of its steps for swapping members."""
    max_visits: int = 20_000_000
    """Steps times neighbours, for one walk. That takes a fifth of a second."""


class TableParams(NamedTuple):
    """The price vectors that guide a core search."""

    max_tables: int = 14
    """Each costs a look-up for every state, and later ones rarely prune."""
    first_max_states: int = 1200
    """States of an automaton for the narrowest beam. Building it should cost about as much as the
    search."""
    states_per_beam: int = 3
    """A wider search deserves larger automata."""
    most_states: int = 200_000
    """Beyond this, potentials no longer fit the processor's cache or the memory share."""
    random_vectors: int = 5
    """Prices for random demands in a new table, since the best prices change as demand is used."""


class GrowthParams(NamedTuple):
    first_beam: int = 100
    """States in a layer. With good prices this is often enough, and it takes milliseconds."""
    first_patience: int = 30_000
    """The beam at which a core is first given up for a fresh start; it triples each time."""
    max_beam: int = 1_000_000
    """States in a layer; half of what the checker accepts."""
    max_bytes: int = 100_000_000
    """For a search at the lower bound, and again for its tables. A wider search rarely ends in a
    proof."""
    max_bytes_above_bound: int = 40_000_000
    """The same for the engines that aim higher. They find plans, where a narrow beam does."""
    widening: int = 3
    """Factor after a failed search, so that all failures together cost half of the last."""
    ambition_below_best: float = 0.3
    """Where the second engine first aims, from 0 just below the best span to 1 at the bound."""
    core_weight: int = 20
    """How many times heavier the core's edges are in repair, so that its schedule survives."""
    roaming_channels: int = 45
    """Above this many channels, a core that no one table covers is rarely refuted."""
    thinning: float = 0.2
    """The share of such a core that is dropped when annealing fails on it."""
    annealing_seconds: float = 0.25
    """The least for each attempt: two rounds of cooling."""
    annealing_shares: tuple[float, float, float] = (1, 3, 12)
    """Annealing's work for each second of failed core search: at the lower bound, above it, and
    when roaming. Annealing is the better at finding schedules, and only core search refutes."""
    repair_seconds: float = 0.02
    """The least for fitting in the other cells; an easy fit takes less."""
    repair_share: float = 0.2
    """Of the work that went into the schedule, so that a dear one is not dropped hastily."""
    max_additions: int = 3
    """Neighbours that join the core at once; more make it harder than it has to be."""
    elsewhere_ratio: int = 4
    """A cell with this many times the trouble of any neighbour of the core starts a new core."""
    new_core_size: int = 21
    """Cells in such a new core: about the size of a bottleneck."""


class TightParams(NamedTuple):
    """These apply to growth on tight graphs."""

    first_patience: float = 0.6
    """Seconds for scheduling one core. Most that rerouting can schedule at all take less."""
    lengthening: float = 1.5
    """Factor from one fresh start to the next: another core is often easier than more time."""
    last_patience: float = 600
    """Then the engine ends, and leaves its share to those that are certain to finish."""
    first_max_states: int = 20_000
    """Of a tight graph; it doubles with each fresh start. Detours rarely meet in larger ones."""
    most_states: int = 100_000
    """Repricing such a graph takes seconds."""
    annealing_colors: int = 70
    """Annealing takes turns with rerouting on cores of up to this many channels, where it is often
    the faster of the two."""
    rerouting_seconds: float = 0.1
    """For each turn; enough for an easy core."""
    refining_share: float = 0.5
    """Refinement's work for each second of scheduling. It mostly ends soon or never."""
    stubborn_beam: int = 900
    """Growth refines the tight graph of a core whose search has come to need this beam. Most cores
    that have a schedule are done by then."""
    candidates: int = 8
    """Vertices that are tried before one is counted. Each try costs far less than repricing."""
    price_step: float = 0.5
    """Channels by which repricing may move a price. The best prices are rarely further off."""
    max_rounds: int = 120
    """Of repricing. Its prices are valid after any round, and later ones gain little."""
    least_gain: float = 0.2
    """Channels by which a tight graph's prices must beat the guide's for a new one to be sought."""
    full_states_factor: int = 3
    """How much larger than a tight graph that guide's automaton may be, since it is built once."""
    worthwhile_pruning: float = 0.9
    """Rerouting starts again on a pruned graph that keeps less than this share of the states."""
    repair_seconds: float = 0.1
    """As in growth, but longer, and with fewer additions: each vertex that joins the core without
    need can multiply the graph's size."""
    repair_share: float = 0.3
    """Likewise."""
    max_additions: int = 2
    """Likewise."""

    def of_extension(self, growth: GrowthParams) -> GrowthParams:
        """Return growth's values with the last three in their place."""
        return growth._replace(
            repair_seconds=self.repair_seconds,
            repair_share=self.repair_share,
            max_additions=self.max_additions,
        )


class AnnealingParams(NamedTuple):
    enabled: bool = True
    first_temperatures: tuple[float, float] = (0.13, 0.18)
    """In channels, where colors lie `usual_gap` apart. A cool start keeps what is good about the
    order, and a hot one forgets it. Above 0.18, hardly any hard core is ever scheduled."""
    last_temperature: float = 0.1
    """Below this, schedules turn up more rarely again."""
    usual_gap: float = 3
    """The mean gap between colors that the temperatures are for. They scale with a wider one."""
    least_steps: int = 8
    """Temperatures in a round. With fewer, cooling is a quench."""
    first_round_seconds: float = 0.1
    """Enough for an easy core."""
    lengthening: float = 1.3
    """Factor from round to round: many restarts beat one slow cooling."""
    best_sizes: tuple[int, int] = (60, 100)
    """Channels in the cores where it pays most. Fewer settle at once, and more favour search."""


class SteeringParams(NamedTuple):
    """These apply to the steered search. Prices and steps are shares of the core's top price."""

    first_price: float = 0.04
    """The least for a cell that is new to the core. It is about what a neighbour ends up with."""
    least_price: float = 0.001
    """At 0 the search would gain nothing from a channel that fits in for free."""
    heavy_price: float = 0.12
    """Above it, a cell tells niches apart. From 0.05 to 0.2 do about as well."""
    pacing: float = 0.018
    """Without it, long schedules end 0.5% later. With three times as much, all end later."""
    foresight: float = 0.95
    """Without the mean cooldown, schedules are 2% longer. At 1.5 they are longer still."""
    first_step: float = 0.15
    """For each unit of lateness. The prices then take shape within twenty searches."""
    settling: float = 15
    """A cell's step halves within so many searches, since each one is a noisy sample."""
    least_step: float = 0.01
    """Prices that still move make each search differ from the last."""


class WideParams(NamedTuple):
    """These apply to wide cores. A price or a pull is a share of the highest in its region."""

    sizes: tuple[int, int] = (38, 45)
    """Each start draws its number of cells from this range. Fewer leave the others no room, and
    more dilute the beam."""
    region_sizes: tuple[int, int] = (25, 35)
    """The same where there may be several regions, which share the surroundings among them."""
    most_regions: int = 6
    """Dense generated instances of 120 cells have needed three, so this leaves a margin."""
    first_patience: float = 3
    """Seconds before a fresh start. Success depends much on where the regions have settled."""
    lengthening: float = 1.5
    """From start to start, so that wide beams get their turn."""
    searches: int = 8
    """Only the best of so many is polished, since they differ by several channels."""
    first_beam: int = 30
    """The first searches mostly serve to learn the prices, and a narrow beam does for that."""
    widening: float = 1.1
    """The factor on a region's beam whenever its schedule lengthens the plan."""
    most_beam: int = 1000
    """Ten times the width gains about one channel, and a limit of 3,000 did no better."""
    temperatures: tuple[float, float] = (0.12, 0.08)
    """For polishing, as in `AnnealingParams`. It keeps most of the order, and gains a channel or
    two."""
    polishing_share: float = 0.5
    """Of the searches' work. Three times as much gains no more."""
    repair_seconds: float = 0.06
    """The least for fitting in the other cells. With less, cells join that would have fitted."""
    repair_share: float = 0.2
    """As in `GrowthParams`."""
    step_share: float = 0.25
    """Each try aims this far from the best plan towards the schedule. A bolder one mostly fails."""
    additions: int = 4
    """The most cells that join at once. Each one lengthens the schedule."""
    trouble_ratio: float = 5
    """A cell with so many times less trouble than the worst does not join."""
    idle_price: float = 0.005
    """A cell that has joined, but has no higher price than this, may be of no use."""
    memory: float = 0.9
    """The chance that such a cell is in the next core too."""
    held_price: float = 0.3
    """A cell above this price is held: later regions may not move it. It would seldom fit again."""
    near: float = 0.15
    """A cell with less pull has little to do with the region."""
    promotion: float = 0.3
    """The chance of an earlier turn. The hardest region should go first, and that is often not
    the bottleneck's."""


class RepairParams(NamedTuple):
    max_span: int = 30_000
    """Channels. Each step scans the whole band."""
    max_separation: int = 2_000
    """Channels. Each step updates this far around a color."""
    fine_separation: int = 30
    """Above this, colors slide apart too slowly. Their order may be right long before the last
    conflict is gone, and spacing them out in that order always gives a plan."""
    first_stride: int = 4
    """While plans come easily, squeezing aims one part in this many of the way to the goal."""
    first_patience: float = 0.5
    """Seconds without a better plan before squeezing first restarts. Its weights can hold it in a
    trap for twenty times as long."""
    tries_before_restart: int = 8
    """In a large network it gets at least so many quick tries, in which its steps can shorten."""
    seconds_per_slot: float = 4e-6
    """For one quick try, beside a slice: enough to move each slot a few times."""
    first_slice: float = 5e-4
    """Seconds. An easy repair is over by then."""

    @staticmethod
    def worthwhile_seconds(slots: int) -> float:
        """In a tiny network, what a moment of local search does not find, more will not either."""
        return 2e-5 * slots**2 + 1e-5


class EvictionParams(NamedTuple):
    delay: float = 1
    """It forgoes so many seconds at first, since most instances close sooner."""
    max_bytes: int = 100_000_000
    """For the tables of one search: as much as a core search may take."""


class CarrierParams(NamedTuple):
    """These apply under intermodulation."""

    limits: tuple[int, int, int] = (300, 3, 4)
    """The patience, tenure and memory of carrier_search.hpp. Two-tone products leave wide plateaus,
    which reward long walks."""
    limits_under_three_tones: tuple[int, int, int] = (10, 2, 2)
    """Here a walk soon loses carriers for good. These reach a given count three times as often."""
    most_placements_to_prove: int = 400
    """Units times frequencies. SAT settles a show of this size within seconds, or not at all."""
    ruler_sizes: int = 20
    """How many values of q are tried, from the square root of the band's length on."""
    windows_kept: int = 100
    """The best of all rulers. Each is a start for the tabu search."""
    longest_ruler: int = 20_000
    """In steps. Cutting all the windows of one such ruler takes seconds."""
    first_ruler_seconds: float = 0.005
    """For the search from one window. A gain comes within its first steps or not at all."""
    ruler_lengthening: float = 2
    """From one pass over the windows to the next."""


class NetworkParams(NamedTuple):
    """These apply on a listed band."""

    max_entries: int = 100_000_000
    """Cells times listed channels. Each engine has tables of this size."""
    max_cost_entries: int = 12_000_000
    """The same where costs count, since an entry then takes about 35 bytes. A band that has more is
    thinned."""
    least_cost_channels: int = 500
    """No band is thinned to fewer. A large network takes the memory that those need."""
    small_entries: int = 100_000
    """Up to this many, listing the whole band at once is quicker than trying a shorter list."""
    max_duplex_share: float = 0.25
    """Duplex pairs for each cell, up to which engines that ignore them still get at the span."""
    near_optimal: float = 1.02
    """A plan of the relaxation within this factor of its bound is worth repairing for the lists."""
    max_cells_to_compare: int = 300
    """For disjoint lists. In a larger network, so many edges would slow the coloring down."""
    trading_chance: float = 0.5
    """How often an attempt at fewer channels also swaps one, since the open set may be at fault."""
    max_bottleneck: int = 32
    """Cells of another bound that growth still starts from: half of what a core can hold."""
    group_per_round: int = 6
    """The most neighbours that join a priced subset at once, times the round's number."""
    more_bases_if_partial: int = 3
    """Further subsets that get neighbours in each round, since every shortfall counts."""
    price_smoothing: float = 0.5
    """How far a proposal is drawn towards the best prices so far. It halves the LP's rounds."""
    first_cliques: int = 3
    """Priced before growth starts; on a band each takes far longer than without rules."""
    first_max_states: int = 150_000
    """States of a subset's graph in the first round: a few hundred for each channel."""
    last_max_states: int = 1_000_000
    """The round whose cap reaches this is the last. The cap doubles with each round."""
    price_precision: float = 0.05
    """Channels. Pricing stops this near its optimum, unless a refutation is still possible."""
    table_states: int = 60_000
    """States of a search's table for the narrowest beam."""
    table_states_per_beam: int = 30
    """A wider search deserves larger tables."""
    max_tables: int = 4
    """Each has to be built anew for each target."""
    subset: SubsetGrowth = SubsetGrowth(10, 0.4)
    """Smaller steps would mean many trivial rounds. So all rounds cost a few times the last."""
    formula_memory: float = 0.4
    """The share of the memory for one formula, since two engines may hold one each."""
    polishing_passes: int = 2
    """Of first fit over a final plan, to lower its span; further ones rarely gain."""
    shrinking_seconds: float = 0.25
    """For a first try at dropping some cells from an infeasible set; it quadruples with each
    pass."""
    max_shrinking_seconds: float = 20
    """The longest such try in a run that has no time limit."""

    @staticmethod
    def reach(width: int, is_first: bool) -> int:
        """Return how far a subset's graph goes. Its bound may end up a little beyond the present
        one, and the first subset's far beyond."""
        return 4 * width + 100 if is_first else int(1.15 * width) + 10


class ShortcutParams(NamedTuple):
    """These apply to SAT on the fewest channels."""

    max_cliques: int = 50
    """Each adds a clause for every channel, and a few that overlap are mostly enough."""
    max_cells_for_swaps: int = 150
    """In a larger subset, hardly two cells have the same separations from all the others."""
    around_clique: SubsetGrowth = SubsetGrowth(2, 0.1)
    """The steps are small, since each loosely tied cell spoils some swaps."""
    max_growth_around_clique: int = 4
    """That subset is given up at so many times its first size. It is no longer dense by then."""


class RankParams(NamedTuple):
    """These say where SAT on the ranks of the channels runs."""

    max_share: float = 1 / 3
    """It runs only while a plan may use at most this share of the classes. With more, the sets of
    classes are too crowded to differ much, and the formula on the channels is the faster one."""
    delay: float = 3
    """It forgoes so many seconds at first, since most networks close sooner."""
    max_channels: int = 100
    """The clauses for two ranks grow with the square of this. The checker allows a few more."""
    max_clauses: int = 2_000_000
    """This limits the clauses for separations, before equal ones are merged. So many take about a
    second to build, and the checker allows no more."""
    max_literals: int = 20_000_000
    """This limits the whole formula, to well within what the checker accepts."""


class Params(NamedTuple):
    engines: frozenset[str] = ENGINES
    max_bytes_per_engine: int = 250_000_000
    """Repair's cost table for about 100,000 cells fits."""
    sat_load_share: float = 0.05
    """Of the time limit. A formula that takes longer to load will not be solved in time."""
    large_formula_bytes: int = 50_000_000
    """A larger formula seldom beats the other engines, and would be much of a run's memory."""
    large_formula_delay: float = 10
    """So SAT first forgoes this many times the work of loading it, unless all demands are 1, or
    they are small and the separations short."""
    periodic_demand: int = 12
    """The least demand for which periods are tried; below it the plain band is short enough."""
    climbing_demand: float = 3
    """The largest mean demand at which SAT also climbs from below; beyond it core search is
    better."""
    climbing: SubsetGrowth = SubsetGrowth(4, 0.2)
    """The steps are small, since each vertex makes a refutation much dearer."""
    set_dives: int = 20
    """Attempts to round the independent-set LP to a plan; later ones repeat earlier ones."""
    shares: Shares = Shares()
    scheduler: SchedulerParams = SchedulerParams()
    favour: Favour = Favour()
    subsets: SubsetParams = SubsetParams()
    cliques: CliqueParams = CliqueParams()
    tables: TableParams = TableParams()
    growth: GrowthParams = GrowthParams()
    tight: TightParams = TightParams()
    annealing: AnnealingParams = AnnealingParams()
    repair: RepairParams = RepairParams()
    eviction: EvictionParams = EvictionParams()
    carriers: CarrierParams = CarrierParams()
    costs: CostParams = CostParams()
    loads: LoadParams = LoadParams()
    residues: ResidueParams = ResidueParams()
    cost_bounds: CostBoundParams = CostBoundParams()
    neighbourhoods: NeighbourhoodParams = NeighbourhoodParams()
    decimation: DecimationParams = DecimationParams()
    crossing: CrossingParams = CrossingParams()
    elimination: EliminationParams = EliminationParams()
    semidefinite: SemidefiniteParams = SemidefiniteParams()
    fading: Fading = Fading()
    slow_fading: Fading = Fading(grace=2, floor=0.25)
    """For engines whose proofs or plans come all at once, after long work with no gain."""
    network: NetworkParams = NetworkParams()
    shortcuts: ShortcutParams = ShortcutParams()
    steering: SteeringParams = SteeringParams()
    wide: WideParams = WideParams()
    ranks: RankParams = RankParams()


# What `solve_fast` runs with. Tests and ablations set it; it is no part of the public interface.
ACTIVE_PARAMS = ContextVar("params", default=Params())  # noqa: B039 (it is immutable)
