% Priority queues, as pairing heaps of the same shape as SWI-Prolog's: `heap(Tree, Size)`, where
% a tree is `nil` or `t(Key, Priority, Trees)`.

empty_heap(heap(nil, 0)).

singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

heap_size(heap(_, Size), Size).

min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

add_to_heap(Heap, Priority, Key, Larger) :-
    singleton_heap(One, Priority, Key),
    merge_heaps(Heap, One, Larger).

merge_heaps(heap(A, SizeA), heap(B, SizeB), heap(Tree, Size)) :-
    heap_link(A, B, Tree),
    Size is SizeA + SizeB.

get_from_heap(heap(t(Key, Priority, Trees), Size), Priority, Key, heap(Tree, Smaller)) :-
    heap_link_pairs(Trees, Tree),
    Smaller is Size - 1.

delete_from_heap(Heap, Priority, Key, Smaller) :-
    get_from_heap(Heap, Least, First, Rest),
    (   Least-First = Priority-Key -> Smaller = Rest
    ;   delete_from_heap(Rest, Priority, Key, Others), add_to_heap(Others, Least, First, Smaller)
    ).

list_to_heap(Pairs, Heap) :- empty_heap(Empty), foldl(heap_with_pair, Pairs, Empty, Heap).

heap_with_pair(Priority-Key, Heap, Larger) :- add_to_heap(Heap, Priority, Key, Larger).

heap_to_list(Heap, Pairs) :-
    (   empty_heap(Heap) -> Pairs = []
    ;   get_from_heap(Heap, Priority, Key, Rest), Pairs = [Priority-Key|Later], heap_to_list(Rest, Later)
    ).

heap_link(A, B, Tree) :-
    (   A = t(KeyA, First, UnderA), B = t(KeyB, Second, UnderB)
    ->  ( First @< Second -> Tree = t(KeyA, First, [B|UnderA]) ; Tree = t(KeyB, Second, [A|UnderB]) )
    ;   A = nil -> Tree = B
    ;   B = nil, Tree = A
    ).

heap_link_pairs(Trees, Tree) :-
    (   Trees = [A,B|Others]
    ->  heap_link(A, B, Pair), heap_link_pairs(Others, Rest), heap_link(Pair, Rest, Tree)
    ;   Trees = [Only] -> Tree = Only
    ;   Tree = nil
    ).
