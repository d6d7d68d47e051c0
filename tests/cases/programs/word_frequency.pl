% Counts words, and prints the commonest in columns.
text("The wind took the hat, and the hat took the road. A road is a road!").

main :-
    text(Text),
    string_lower(Text, Lower),
    split_string(Lower, " ", ",.! ", Words),
    msort(Words, Sorted),
    clumped(Sorted, Counts),
    sort(2, @>=, Counts, Ranked),
    forall(limit(5, member(Word-Count, Ranked)), format("~w~t~10|~t~d~4+~n", [Word, Count])).
