// The programs of IDRA and of the simulation study, with those papers' figures.
//
// A `setup` runs while loading, so that making the input is not part of the trace. `maximum` is the speedup, the
// processors and the efficiency; the other lists are speedups on `PROCESSORS`.

export const PROCESSORS = [2, 4, 8];

/** Tables 2, 3 and 5. */
export const AND_PARALLEL = {
  deriv: {
    program: 'deriv',
    setup: 'expression(704, I), assertz(input(I))',
    goal: 'input(E), d(E, x, _)',
    paper: {
      tasks: 2109,
      maximum: [100.97, 378, 0.26],
      subsets: [1.99, 3.97, 7.86],
      andp: [1.99, 3.94, 7.56],
      real: [2, 4, 8],
    },
  },
  occur: {
    program: 'occur',
    setup: 'lists(6, I), assertz(input(I))',
    goal: 'input(Lists), occur_all([1, 2, 3, 4, 5, 6], Lists, _)',
    paper: {
      tasks: 126,
      maximum: [31.65, 49, 0.64],
      subsets: [1.99, 3.97, 7.1],
      andp: [1.99, 3.28, 5.92],
      real: [1.96, 3.97, 7],
    },
  },
  tak: {
    program: 'tak',
    goal: 'tak(14, 10, 5, _)',
    paper: {
      tasks: 4744,
      maximum: [44.16, 315, 0.14],
      subsets: [1.99, 3.93, 7.51],
      andp: [1.97, 3.91, 7.54],
      real: [1.9, 3.58, 6.09],
    },
  },
  'matrix-10': {
    program: 'matrix',
    setup: 'square(10, I), assertz(input(I))',
    goal: 'input(M), product(M, M, _)',
    paper: {
      tasks: 321,
      maximum: [26.86, 80, 0.33],
      subsets: [1.98, 3.86, 7.26],
      andp: [1.97, 3.59, 6.86],
      real: [1.88, 3.39, 6.8],
    },
  },
  'matrix-15': {
    program: 'matrix',
    setup: 'square(15, I), assertz(input(I))',
    goal: 'input(M), product(M, M, _)',
    paper: {
      tasks: 726,
      maximum: [58.7, 170, 0.34],
      subsets: [1.99, 3.94, 7.71],
      andp: [1.97, 3.51, 7.15],
      real: [1.96, 3.92, 7.85],
    },
  },
  'matrix-20': {
    program: 'matrix',
    setup: 'square(20, I), assertz(input(I))',
    goal: 'input(M), product(M, M, _)',
    paper: {
      tasks: 1270,
      maximum: [101.91, 286, 0.35],
      subsets: [1.99, 3.97, 7.85],
      andp: [1.99, 3.56, 6.95],
      real: [1.95, 3.84, 7.47],
    },
  },
  'matrix-25': {
    program: 'matrix',
    setup: 'square(25, I), assertz(input(I))',
    goal: 'input(M), product(M, M, _)',
    paper: {
      tasks: 2047,
      maximum: [161.68, 462, 0.34],
      subsets: [1.99, 3.98, 7.91],
      andp: [1.97, 3.51, 7.34],
      real: [1.98, 3.96, 7.93],
    },
  },
  'quicksort-400': {
    program: 'quicksort',
    setup: 'shuffled(400, I), assertz(input(I))',
    goal: 'input(L), quicksort(L, _)',
    paper: {
      tasks: 1230,
      maximum: [3.93, 15, 0.26],
      subsets: [1.76, 2.69, 3.35],
      andp: [1.76, 2.66, 3.6],
      real: [1.73, 2.68, 3.47],
    },
  },
  'quicksort-600': {
    program: 'quicksort',
    setup: 'shuffled(600, I), assertz(input(I))',
    goal: 'input(L), quicksort(L, _)',
    paper: {
      tasks: 1500,
      maximum: [4.07, 17, 0.23],
      subsets: [1.8, 2.84, 3.64],
      andp: [1.75, 2.75, 3.97],
      real: [1.72, 2.74, 3.82],
    },
  },
  'quicksort-750': {
    program: 'quicksort',
    setup: 'shuffled(750, I), assertz(input(I))',
    goal: 'input(L), quicksort(L, _)',
    paper: {
      tasks: 1700,
      maximum: [4.28, 19, 0.22],
      subsets: [1.78, 2.75, 3.47],
      andp: [1.71, 2.6, 3.75],
      real: [1.82, 2.88, 4.05],
    },
  },
  'bpebpf-30': {
    program: 'e',
    goal: 'bpebpf(30, _)',
    paper: {
      tasks: 1395,
      maximum: [23.21, 260, 0.08],
      subsets: [1.96, 3.74, 5.41],
      andp: [1.93, 3.69, 6.32],
      real: [1.83, 3.66, 5.5],
    },
  },
  'bpesf-30': {
    program: 'e',
    goal: 'bpesf(30, _)',
    paper: {
      tasks: 90,
      maximum: [10.11, 31, 0.32],
      subsets: [1.96, 3.75, 6.33],
      andp: [1.88, 3.27, 5.08],
      real: [1.8, 3.6, 6],
    },
  },
  'pesf-30': {
    program: 'e',
    goal: 'pesf(30, _)',
    paper: {
      tasks: 93,
      maximum: [2.59, 25, 0.1],
      subsets: [1.47, 1.92, 2.26],
      andp: [1.41, 1.83, 2.18],
      real: [1.33, 1.81, 2],
    },
  },
};

/** Tables 2, 4 and 6, for the traces with every choice point. The real system is Muse. */
export const OR_PARALLEL = {
  domino: {
    program: 'domino',
    goal: 'findall(L, domino(L), _)',
    paper: {
      tasks: 1002,
      maximum: [32.01, 59, 0.54],
      subsets: [1.98, 3.86, 7.2],
      andp: [1.98, 3.86, 7.32],
      real: [1.62, 2.6, 3.25],
    },
  },
  queens: {
    program: 'queens',
    goal: 'findall(Q, queens(5, Q), _)',
    paper: {
      tasks: 458,
      maximum: [18.14, 40, 0.45],
      subsets: [1.97, 3.82, 6.93],
      andp: [1.95, 3.77, 6.3],
      real: [1.75, 2.33, 3.5],
    },
  },
  'langford-1': {
    program: 'langford',
    goal: 'findall(S, langford_list(4, S), _)',
    paper: {
      tasks: 458,
      maximum: [19.72, 44, 0.44],
      subsets: [1.98, 3.79, 6.67],
      andp: [1.97, 3.82, 7.29],
      real: [1.77, 3.2, 4],
    },
  },
  'langford-2': {
    program: 'langford',
    goal: 'findall(S, langford_term(6, S), _)',
    paper: {
      tasks: 2047,
      maximum: [114.87, 475, 0.24],
      subsets: [1.99, 3.98, 7.88],
      andp: [1.99, 3.97, 7.87],
      real: [1.97, 3.66, 6.96],
    },
  },
};

const deterministic = (speedups) => ({ 'seqback all': speedups, 'parback all': speedups });

const sorting = (seed) => `randoms(10000, ${seed}, L), assertz(input(L))`;

/** Other lists for `qsort`, whose speedup depends on its first pivots. */
export const OTHER_LISTS = Array.from({ length: 20 }, (_, index) => sorting((index + 1) * 100_000_007));

/** Table 1 of the study. Each row is relative to its own time on one agent. */
export const STUDY = {
  fibo: { program: 'parallel/fibo', goal: 'fibo(22, _)', paper: deterministic([1.99, 3.98, 7.96]) },
  mmat: {
    program: 'parallel/mmat',
    setup: 'matrix(50, 50, 1, M), assertz(input(M))',
    goal: 'input(M), multiply(M, M, _)',
    paper: deterministic([1.97, 3.94, 7.9]),
  },
  'mmat by entries': {
    program: 'idra/matrix',
    setup: 'square(50, M), assertz(input(M))',
    goal: 'input(M), product(M, M, _)',
    paper: deterministic([1.97, 3.94, 7.9]),
  },
  qsort: {
    program: 'parallel/qsort',
    setup: sorting(1),
    goal: 'input(L), qsort(L, 10000, _)',
    paper: deterministic([1.85, 3.33, 4.87]),
  },
  checkfiles: {
    program: 'backtracking/checkfiles',
    goal: 'answer(_)',
    paper: {
      'seqback first': [1.15, 1.21, 1.25],
      'seqback all': [1.13, 1.18, 1.2],
      'parback first': [2.5, 4.97, 12.12],
      'parback all': [1.89, 3.78, 7.56],
    },
  },
  illumination: {
    program: 'backtracking/illumination',
    goal: 'answer(_)',
    paper: {
      'seqback first': [1.22, 1.28, 1.3],
      'seqback all': [1.17, 1.22, 1.25],
      'parback first': [2.23, 4.46, 11.6],
      'parback all': [1.98, 3.97, 7.96],
    },
  },
  qsort_nd: {
    program: 'backtracking/qsort_nd',
    goal: 'answer(_)',
    paper: {
      'seqback first': [1.82, 3.22, 4.76],
      'seqback all': [1.25, 1.3, 1.42],
      'parback first': [1.82, 3.22, 4.76],
      'parback all': [1.83, 3.27, 4.77],
    },
  },
};
