% Strings from the libraries: formats a log, splits it into fields, and counts its words.
bench(Checksum) :-
    numlist(1, 8000, Numbers), maplist(line, Numbers, Lines0), atomic_list_concat(Lines0, '\n', Log),
    split_string(Log, "\n", "", Lines), maplist(entry, Lines, Entries),
    include(is_slow, Entries, Slow), length(Slow, SlowCount),
    findall(Word, ( member(entry(_, _, Words), Entries), member(Word, Words) ), All),
    msort(All, Sorted), clumped(Sorted, Counts), transpose_pairs(Counts, ByCount),
    foldl(mix, ByCount, SlowCount, Checksum).

line(N, Line) :-
    Hour is N mod 24, Time is N * 7919 mod 1000, maplist(word(N), [3, 5, 7, 11], Words),
    atomic_list_concat(Words, ' ', Message),
    format(string(Line), "~|~`0t~d~2+:00; took=~dms; ~w.", [Hour, Time, Message]).

word(N, Stride, Word) :-
    I is N * Stride mod 7, J is (N // Stride) mod 5,
    nth0(I, ['Read', 'Write', open, close, 'Seek', flush, lock], Stem), nth0(J, ['', s, ing, ed, er], Ending),
    atom_concat(Stem, Ending, Word).

entry(Line, entry(Hour, Time, Words)) :-
    split_string(Line, ";", " .", [Clock, Took, Message]),
    sub_string(Clock, 0, 2, _, HourText), number_string(Hour, HourText),
    string_concat("took=", Duration, Took), once(sub_string(Duration, Before, _, 0, "ms")),
    sub_string(Duration, 0, Before, _, TimeText), number_string(Time, TimeText),
    string_lower(Message, Lower), split_string(Lower, " ", "", Parts), maplist(stem, Parts, Words).

stem(Text, Stem) :-
    string_chars(Text, Chars), include(is_consonant, Chars, Kept), atom_chars(Stem, Kept).

is_consonant(Char) :- char_type(Char, alpha), \+ memberchk(Char, [a, e, i, o, u]).

is_slow(entry(Hour, Time, _)) :- Hour >= 8, Time > 500.

mix(Count-Word, Sum0, Sum) :- atom_length(Word, Length), Sum is (Sum0 * 31 + Count * Length) mod 1000003.
