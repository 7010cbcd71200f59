% Graphs as ordered lists of `Vertex-Neighbours`, where the neighbours are an ordered set.

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges(Graph, Edges) :- foldl(ugraph_edges_from, Graph, Edges, []).

ugraph_edges_from(From-Tos, Edges, Rest) :- foldl(ugraph_edge(From), Tos, Edges, Rest).

ugraph_edge(From, To, [From-To|Rest], Rest).

vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Froms, Tos),
    ord_union([Vertices, Froms, Tos], All),
    foldl(ugraph_entry, All, Graph, Sorted, _).

ugraph_entry(Vertex, Vertex-Tos, Edges, Rest) :- leading_values(Edges, Vertex, Tos, Rest).

neighbours(Vertex, [From-Tos|Graph], Neighbours) :-
    ( Vertex == From -> Neighbours = Tos ; neighbours(Vertex, Graph, Neighbours) ).

neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

ugraph_with(Graph, Vertices, Edges, New) :-
    vertices(Graph, OldVertices),
    edges(Graph, OldEdges),
    append(Vertices, OldVertices, AllVertices),
    append(Edges, OldEdges, AllEdges),
    vertices_edges_to_ugraph(AllVertices, AllEdges, New).

add_vertices(Graph, Vertices, New) :- ugraph_with(Graph, Vertices, [], New).

add_edges(Graph, Edges, New) :- ugraph_with(Graph, [], Edges, New).

ugraph_union(Graph, Other, Union) :-
    vertices(Other, Vertices),
    edges(Other, Edges),
    ugraph_with(Graph, Vertices, Edges, Union).

del_edges(Graph, Edges, New) :-
    vertices(Graph, Vertices),
    edges(Graph, Old),
    sort(Edges, Gone),
    ord_subtract(Old, Gone, Kept),
    vertices_edges_to_ugraph(Vertices, Kept, New).

del_vertices(Graph, Vertices, New) :-
    sort(Vertices, Gone), convlist(ugraph_without(Gone), Graph, New).

ugraph_without(Gone, From-Tos, From-Kept) :-
    \+ ord_memberchk(From, Gone), ord_subtract(Tos, Gone, Kept).

transpose_ugraph(Graph, Transposed) :-
    vertices(Graph, Vertices),
    edges(Graph, Edges),
    transpose_pairs(Edges, Reversed),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

complement(Graph, Complement) :-
    vertices(Graph, All), maplist(ugraph_others(All), Graph, Complement).

ugraph_others(All, From-Tos, From-Others) :-
    ord_add_element(Tos, From, Near),
    ord_subtract(All, Near, Others).

reachable(Vertex, Graph, Reached) :- ugraph_spread([Vertex], Graph, [Vertex], Reached).

ugraph_spread([], _, Reached, Reached).
ugraph_spread([Vertex|Waiting], Graph, Seen, Reached) :-
    neighbours(Vertex, Graph, Tos),
    ord_union(Seen, Tos, More, New),
    append(New, Waiting, Next),
    ugraph_spread(Next, Graph, More, Reached).

transitive_closure(Graph, Closure) :- maplist(ugraph_descendants(Graph), Graph, Closure).

ugraph_descendants(Graph, From-Tos, From-Reached) :- ugraph_spread(Tos, Graph, Tos, Reached).

% The vertex that was freed last goes first. It fails if the graph has a cycle.
top_sort(Graph, Sorted) :-
    transpose_ugraph(Graph, Sources),
    convlist(ugraph_root, Sources, Roots),
    list_to_assoc(Sources, Waiting),
    ugraph_peel(Roots, Graph, Waiting, Found),
    same_length(Graph, Found),
    Sorted = Found.

ugraph_root(Vertex-[], Vertex).

ugraph_peel([], _, _, []).
ugraph_peel([Vertex|Free], Graph, Waiting, [Vertex|Sorted]) :-
    neighbours(Vertex, Graph, Tos),
    foldl(ugraph_release(Vertex), Tos, Free-Waiting, Freed-Still),
    ugraph_peel(Freed, Graph, Still, Sorted).

ugraph_release(From, To, Free-Waiting, Freed-Still) :-
    get_assoc(To, Waiting, Sources, Still, Others),
    ord_del_element(Sources, From, Others),
    ( Others = [] -> Freed = [To|Free] ; Freed = Free ).
