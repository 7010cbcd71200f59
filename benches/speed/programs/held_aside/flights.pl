% Joins over written facts: a made-up timetable of flights.
trip(A, C, Cost) :- flight(A, B, P), flight(B, C, Q), A \== C, Cost is P+Q.

triangle(A, B, C) :- city(A, Zone, _), flight(A, B, _), flight(B, C, _), flight(C, A, _), city(C, Zone, _).

alike(A, B) :- city(A, _, S), city(B, _, T), S > T, 20*S < 21*T.

round(N-M-K) :-
    findall(A-C, ( trip(A, C, Cost), Cost < 300 ), Trips), length(Trips, N),
    findall(A, triangle(A, _, _), Triangles), length(Triangles, M),
    findall(A-B, alike(A, B), Pairs), length(Pairs, K).

main :- forall(between(1, 200, _), round(_)), round(R), print(R), nl.

city(c0, east, 809). city(c1, east, 864). city(c2, north, 910). city(c3, west, 844).
city(c4, south, 714). city(c5, north, 972). city(c6, south, 165). city(c7, east, 530).
city(c8, south, 439). city(c9, north, 637). city(c10, south, 63). city(c11, south, 467).
city(c12, east, 236). city(c13, west, 213). city(c14, north, 192). city(c15, west, 179).
city(c16, south, 51). city(c17, north, 264). city(c18, south, 219). city(c19, south, 346).
city(c20, east, 253). city(c21, south, 236). city(c22, south, 965). city(c23, west, 355).
city(c24, north, 419). city(c25, west, 219). city(c26, south, 320). city(c27, north, 389).
city(c28, east, 887). city(c29, north, 660). city(c30, east, 117). city(c31, east, 413).
city(c32, east, 542). city(c33, east, 239). city(c34, west, 533). city(c35, south, 108).
city(c36, east, 73). city(c37, east, 915). city(c38, west, 68). city(c39, west, 424).
city(c40, west, 642). city(c41, north, 513). city(c42, north, 774). city(c43, south, 688).
city(c44, south, 171). city(c45, south, 889). city(c46, west, 402). city(c47, east, 964).

flight(c0, c7, 228). flight(c0, c17, 191). flight(c0, c30, 58). flight(c0, c34, 261).
flight(c0, c38, 86). flight(c1, c14, 115). flight(c1, c22, 214). flight(c1, c24, 181).
flight(c1, c33, 399). flight(c1, c40, 319). flight(c2, c6, 80). flight(c2, c12, 360).
flight(c2, c20, 116). flight(c2, c21, 392). flight(c2, c44, 198). flight(c3, c4, 347).
flight(c3, c6, 313). flight(c3, c11, 247). flight(c3, c31, 56). flight(c3, c47, 161).
flight(c4, c17, 255). flight(c4, c23, 114). flight(c4, c30, 68). flight(c4, c39, 366).
flight(c4, c42, 56). flight(c5, c9, 328). flight(c5, c14, 107). flight(c5, c22, 362).
flight(c5, c32, 251). flight(c5, c47, 94). flight(c6, c3, 255). flight(c6, c10, 190).
flight(c6, c11, 112). flight(c6, c24, 272). flight(c6, c28, 357). flight(c7, c11, 202).
flight(c7, c30, 285). flight(c7, c32, 180). flight(c7, c34, 189). flight(c7, c45, 280).
flight(c8, c7, 131). flight(c8, c10, 361). flight(c8, c25, 295). flight(c8, c26, 213).
flight(c8, c35, 132). flight(c9, c5, 297). flight(c9, c18, 224). flight(c9, c32, 72).
flight(c9, c33, 222). flight(c9, c36, 395). flight(c10, c2, 326). flight(c10, c20, 400).
flight(c10, c24, 382). flight(c10, c38, 183). flight(c10, c43, 288). flight(c11, c17, 372).
flight(c11, c19, 131). flight(c11, c22, 337). flight(c11, c45, 45). flight(c11, c46, 282).
flight(c12, c17, 277). flight(c12, c18, 187). flight(c12, c21, 296). flight(c12, c36, 371).
flight(c12, c43, 384). flight(c13, c11, 392). flight(c13, c18, 270). flight(c13, c23, 226).
flight(c13, c27, 211). flight(c13, c42, 305). flight(c14, c9, 284). flight(c14, c10, 184).
flight(c14, c12, 394). flight(c14, c24, 80). flight(c14, c34, 383). flight(c15, c10, 304).
flight(c15, c27, 380). flight(c15, c38, 255). flight(c15, c40, 194). flight(c15, c47, 359).
flight(c16, c1, 140). flight(c16, c18, 121). flight(c16, c36, 340). flight(c16, c41, 265).
flight(c16, c47, 359). flight(c17, c11, 61). flight(c17, c14, 281). flight(c17, c41, 155).
flight(c17, c42, 124). flight(c17, c44, 67). flight(c18, c7, 139). flight(c18, c8, 320).
flight(c18, c11, 58). flight(c18, c21, 252). flight(c18, c31, 278). flight(c19, c4, 342).
flight(c19, c23, 144). flight(c19, c25, 161). flight(c19, c40, 231). flight(c19, c43, 40).
flight(c20, c7, 392). flight(c20, c17, 320). flight(c20, c23, 231). flight(c20, c26, 58).
flight(c20, c27, 321). flight(c21, c6, 302). flight(c21, c18, 213). flight(c21, c19, 337).
flight(c21, c35, 190). flight(c21, c40, 220). flight(c22, c8, 229). flight(c22, c27, 279).
flight(c22, c35, 112). flight(c22, c37, 120). flight(c22, c42, 345). flight(c23, c8, 351).
flight(c23, c12, 86). flight(c23, c25, 219). flight(c23, c31, 378). flight(c23, c37, 40).
flight(c24, c6, 316). flight(c24, c20, 112). flight(c24, c25, 206). flight(c24, c37, 362).
flight(c24, c40, 328). flight(c25, c14, 285). flight(c25, c18, 234). flight(c25, c24, 236).
flight(c25, c28, 121). flight(c25, c32, 345). flight(c26, c16, 50). flight(c26, c19, 203).
flight(c26, c27, 197). flight(c26, c32, 291). flight(c26, c39, 186). flight(c27, c1, 358).
flight(c27, c7, 267). flight(c27, c9, 165). flight(c27, c31, 190). flight(c27, c43, 60).
flight(c28, c0, 326). flight(c28, c8, 180). flight(c28, c25, 164). flight(c28, c31, 282).
flight(c28, c35, 58). flight(c29, c9, 186). flight(c29, c15, 190). flight(c29, c17, 292).
flight(c29, c32, 351). flight(c29, c47, 283). flight(c30, c1, 104). flight(c30, c7, 193).
flight(c30, c34, 184). flight(c30, c39, 313). flight(c30, c42, 212). flight(c31, c1, 277).
flight(c31, c18, 219). flight(c31, c34, 224). flight(c31, c40, 389). flight(c31, c47, 342).
flight(c32, c0, 273). flight(c32, c2, 391). flight(c32, c8, 95). flight(c32, c16, 391).
flight(c32, c36, 319). flight(c33, c0, 392). flight(c33, c12, 363). flight(c33, c27, 372).
flight(c33, c37, 286). flight(c33, c39, 237). flight(c34, c12, 191). flight(c34, c25, 278).
flight(c34, c30, 73). flight(c34, c44, 195). flight(c34, c47, 41). flight(c35, c18, 281).
flight(c35, c27, 199). flight(c35, c38, 113). flight(c35, c42, 124). flight(c35, c45, 284).
flight(c36, c21, 118). flight(c36, c31, 257). flight(c36, c34, 339). flight(c36, c35, 317).
flight(c36, c45, 64). flight(c37, c4, 72). flight(c37, c5, 379). flight(c37, c14, 53).
flight(c37, c17, 210). flight(c37, c47, 259). flight(c38, c3, 103). flight(c38, c4, 102).
flight(c38, c25, 152). flight(c38, c31, 354). flight(c38, c45, 370). flight(c39, c7, 116).
flight(c39, c8, 133). flight(c39, c18, 352). flight(c39, c28, 134). flight(c39, c46, 251).
flight(c40, c2, 324). flight(c40, c4, 95). flight(c40, c10, 378). flight(c40, c13, 234).
flight(c40, c39, 76). flight(c41, c3, 359). flight(c41, c7, 108). flight(c41, c17, 45).
flight(c41, c25, 261). flight(c41, c36, 86). flight(c42, c20, 375). flight(c42, c22, 231).
flight(c42, c31, 68). flight(c42, c38, 110). flight(c42, c44, 397). flight(c43, c9, 298).
flight(c43, c18, 188). flight(c43, c36, 324). flight(c43, c40, 321). flight(c43, c44, 357).
flight(c44, c4, 170). flight(c44, c14, 185). flight(c44, c15, 304). flight(c44, c16, 108).
flight(c44, c35, 160). flight(c45, c8, 49). flight(c45, c11, 375). flight(c45, c23, 214).
flight(c45, c24, 83). flight(c45, c29, 333). flight(c46, c2, 344). flight(c46, c5, 272).
flight(c46, c7, 162). flight(c46, c32, 239). flight(c46, c42, 276). flight(c47, c1, 317).
flight(c47, c6, 236). flight(c47, c20, 67). flight(c47, c30, 117). flight(c47, c33, 259).
