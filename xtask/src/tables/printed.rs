//! What the paper prints. The pairs and the CPU hours are inputs; the rest is only compared with.

/// Table 1: the values of x at each length.
pub(super) const X_VALUES: [(usize, &str); 8] = [
    (5, "2"),
    (15, "0, 4"),
    (25, "2, 6, 10"),
    (35, "0, 8, 16"),
    (45, "2, 6, 10, 14, 18"),
    (55, "4, 8, 12, 20, 24"),
    (65, "14"),
    (85, "18"),
];

/// Table 2: the all-odd solutions at each length.
pub(super) const ALL_ODD_SOLUTIONS: [(usize, &str); 12] = [
    (5, "[1,1,1,1,1]"),
    (15, "[1,1,1,1,3]"),
    (25, "[1,1,1,3,3]"),
    (35, "[1,1,1,1,5], [1,1,3,3,3]"),
    (45, "[1,1,1,3,5], [1,3,3,3,3]"),
    (55, "[1,1,3,3,5], **[3,3,3,3,3]**"),
    (65, "**[1,1,1,1,7]**, [1,1,1,5,5], [1,3,3,3,5]"),
    (75, "[1,1,1,3,7], [1,1,3,5,5], [3,3,3,3,5]"),
    (85, "[1,1,3,3,7], [1,3,3,5,5]"),
    (95, "[1,1,1,5,7], **[1,1,5,5,5]**, [1,3,3,3,7], [3,3,3,5,5]"),
    (105, "**[1,1,1,1,9]**, [1,1,3,5,7], [1,3,5,5,5], [3,3,3,3,7]"),
    (115, "**[1,1,1,3,9]**, [1,3,3,5,7], [3,3,5,5,5]"),
];

/// Table 3: the numbers of decimation classes.
pub(super) const DECIMATION_CLASSES: [(usize, &str); 2] =
    [(55, "1.738341231644e12"), (77, "2.945564382817e18")];
/// Table 3: a length, and the CPU hours that Turner and others measured for all of it.
pub(super) const EXHAUSTIVE_HOURS: (usize, f64) = (55, 101_542.4);
/// Table 3: a length, and the CPU hours that they measured for one pair.
pub(super) const ONE_PAIR_HOURS: (usize, f64) = (77, 182_280.0);

/// Table 4: decimation classes, hours for an exhaustive search, and hours for one pair.
pub(super) const PROJECTIONS: [(usize, [&str; 3]); 2] = [
    (85, ["6.100692175209e20", "3.563621e13", "37752839"]),
    (87, ["2.693812140345e21", "1.573547e14", "166700847"]),
];

/// A space of orbit blocks that the paper searched.
pub(super) struct Space {
    pub(super) length: usize,
    pub(super) multiplier: usize,
    pub(super) shape: &'static str,
    pub(super) size: &'static str,
}

pub(super) const SPACE_85: Space =
    Space { length: 85, multiplier: 69, shape: "12x1,15x2", size: "3377860886400" };
pub(super) const SPACES_115: [Space; 2] = [
    Space { length: 115, multiplier: 91, shape: "0x1,29x2", size: "3560597348629860" },
    Space { length: 115, multiplier: 91, shape: "4x1,27x2", size: "3824345300380220" },
];

/// Section 3.1: the four pairs, as the ranks of each sequence.
pub(super) const RANKS_85: [[[u32; 2]; 2]; 4] = [
    [[12, 1321116338], [42, 1275934280]],
    [[12, 1843909851], [42, 606586783]],
    [[42, 1275934280], [9, 1555522731]],
    [[42, 606586783], [9, 788215097]],
];
pub(super) const CLASSES_85: usize = 1;
pub(super) const SEQUENCES_85: usize = 6;
/// The orbits of size 1 and of size 2.
pub(super) const ORBITS_85: [&str; 2] = [
    "{5}, {10}, {15}, {20}, {25}, {30}, {35}, {40}, {45}, {50}, {55}, {60}, {65}, {70}, {75}, {80}",
    "{1, 69}, {2, 53}, {3, 37}, {4, 21}, {6, 74}, {7, 58}, {8, 42}, {9, 26}, {11, 79}, {12, 63}, \
     {13, 47}, {14, 31}, {16, 84}, {17, 68}, {18, 52}, {19, 36}, {22, 73}, {23, 57}, {24, 41}, \
     {27, 78}, {28, 62}, {29, 46}, {32, 83}, {33, 67}, {34, 51}, {38, 72}, {39, 56}, {43, 77}, \
     {44, 61}, {48, 82}, {49, 66}, {54, 71}, {59, 76}, {64, 81}",
];

/// The steps from the ranks of one sequence to its PSD.
pub(super) struct Decoding {
    pub(super) subsets: [&'static str; 2],
    pub(super) block: &'static str,
    pub(super) compression: &'static str,
    pub(super) sum_of_squares: i64,
    pub(super) psd: &'static str,
}

/// Section 3.1: the two sequences of the first pair.
pub(super) const DECODINGS_85: [Decoding; 2] = [
    Decoding {
        subsets: [
            "{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 14, 15}",
            "{3, 4, 5, 7, 10, 11, 22, 24, 25, 27, 28, 29, 30, 31, 34}",
        ],
        block: "{5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 70, 75, 3, 37, 4, 21, 6, 74, 8, 42, 12, 63, \
                13, 47, 29, 46, 33, 67, 34, 51, 39, 56, 43, 77, 44, 61, 48, 82, 49, 66, 64, 81}",
        compression: "[1,3,3,1,-7]",
        sum_of_squares: 69,
        psd: "86 + 18 √5",
    },
    Decoding {
        subsets: [
            "{1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 14, 15}",
            "{2, 8, 10, 11, 12, 15, 19, 21, 23, 25, 26, 28, 29, 33, 34}",
        ],
        block: "{5, 10, 15, 20, 25, 30, 35, 40, 50, 55, 70, 75, 2, 53, 9, 26, 12, 63, 13, 47, 14, \
                31, 18, 52, 24, 41, 28, 62, 32, 83, 34, 51, 38, 72, 43, 77, 44, 61, 59, 76, 64, 81}",
        compression: "[3,1,1,3,-7]",
        sum_of_squares: 69,
        psd: "86 - 18 √5",
    },
];

/// Section 3.2: the two pairs.
pub(super) const PAIRS_87: [&str; 2] = [
    "----+---++-+-+-++--++--+-+-++--+++-----+--+---++++---+-+++-++----++++++--+++-+++++-+-+- \
     --------++++-++-++-+-++++--++-++-+--+--+++-+-++--+--+++++---+++--+-+--+-+---+--+++-+-+-",
    "----+---++++++-+---+++-+---++--+++---+--+-+--+++++--+++-++-++----+-++----+++-++-+--+++- \
     -+-++--++++++-+-+++--+-+-+-+---+-------+-+++-+--+--+++--++--+-+--+-+-+--+--+--++++++++-",
];
/// The 3-compressions of both.
pub(super) const COMPRESSED_87: &str = "[-3,-1,1,-1,1,-3,-3,-1,1,1,1,1,-1,1,-3,1,1,1,-1,3,3,-1,-1,1,-1,1,-1,3,1] \
     [-3,-1,1,-1,1,-3,-3,1,-1,1,1,1,1,-1,3,-3,1,1,-1,-1,-1,1,1,3,1,1,-1,3,-1]";
/// The entries ±3 of each compression, and of any two together.
pub(super) const THREES_87: (usize, usize) = (7, 14);

/// Section 5: the lengths below 200 with no known pair.
pub(super) const OPEN_LENGTHS: &str = "115, 145, 159, 161, 169, 175, 177, 185, 187, 195";
