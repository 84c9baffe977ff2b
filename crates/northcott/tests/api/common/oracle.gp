\\ Heights and small searches by methods that share nothing with the engine. A point is a vector of polynomials in
\\ a, a root of F. Heights have 77 digits, and count as equal to the bound if 60 agree.
default(realprecision, 77);

use_field(f) = F = subst(f, x, a); ROOTS = polroots(F);

\\ By Gauss's lemma, the norm of the ideal of the coordinates is the content of the norm of their polynomial.
height(P) =
{
  my(ideal_norm = content(polresultant(F / pollead(F), Pol(P, x), a) * x));
  prod(i = 1, #ROOTS, vecmax(abs(subst(P, a, ROOTS[i])))) / abs(ideal_norm);
}

is_within(P, B) = height(P) <= B * (1 + 1e-60);

normal(P) = my(i = #P); while (P[i] == 0, i--); simplify(lift(Mod(P, F) / Mod(P[i], F)));

show(P) = print("(", strjoin(P, " : "), ")");

\\ The field of c a, where c is the leading coefficient, and the way back.
monic_field() = my(c = pollead(F / content(F))); [nfinit(subst(F, a, a / c) * c^poldegree(F) / pollead(F)), c * a];

\\ Some integer d <= B makes d y integral, with every conjugate at most B.
naive_elements(B) =
{
  my([nf, back] = monic_field(), basis = subst(nf.zk, a, back), found = List([0]));
  foreach(Vec(qfminim(nf.t2, poldegree(F) * B^2 + 0.01, , 2)[3]), v,
    my(z = basis * v, sizes = abs(vector(#ROOTS, i, subst(z, a, ROOTS[i]))));
    if (vecmax(sizes) > B + 0.01, next);
    for (d = 1, B, if (is_within([z / d, 1], B), listput(found, simplify(z / d)); listput(found, simplify(-z / d)))));
  Set(found);
}

\\ No coordinate of a normalised point is higher than the point.
naive_points(N, B) =
{
  my(S = naive_elements(B));
  for (k = 0, N, forvec(pick = vector(k, i, [1, #S]),
    my(P = vector(N + 1, i, if (i <= k, S[pick[i]], i == k + 1)));
    if (is_within(P, B), show(P))));
}

\\ How many images are missing from the points, under generators of each symmetry: permutations, roots of unity and
\\ automorphisms.
missing_images(points) =
{
  my([nf, back] = monic_field(), set = Set(points));
  my(zeta = subst(lift(nfbasistoalg(nf, nfrootsof1(nf)[2])), a, back));
  my(images = subst(nfgaloisconj(nf), a, back) / polcoef(back, 1));
  my(missing = P -> !setsearch(set, normal(P)));
  [ sum(i = 1, #set, my(P = set[i]); missing(concat(P[2..#P], P[1..1])) + missing(concat([P[2], P[1]], P[3..#P]))),
    sum(i = 1, #set, my(P = set[i]); P[1] *= zeta; missing(P)),
    sum(i = 1, #set, sum(j = 1, #images, missing(lift(subst(set[i], a, Mod(images[j], F)))))) ];
}

\\ How many of the points generate an ideal in the class of the given generators. F is monic.
count_in_class(points, generators) =
{
  my(bnf = bnfinit(F, 1), class_of = v -> bnfisprincipal(bnf, fold((I, J) -> idealadd(bnf, I, J), concat(v, 0)), 0));
  my(wanted = class_of(generators));
  #[P | P <- points, class_of(P) == wanted];
}

\\ Schanuel's constant, from PARI's class group and L-function. F is monic.
schanuel(N) =
{
  my(bnf = bnfinit(F, 1), m = N + 1, density = 2^bnf.r1 * (2 * Pi)^bnf.r2 / sqrt(abs(bnf.disc)));
  localprec(19);
  bnf.no * m^(bnf.r1 + bnf.r2 - 1) * bnf.reg / bnf.tu[1] / lfun(bnf, m) * density^m;
}

is_integral(P) = !#[y | y <- P, denominator(content(charpoly(Mod(y, F)))) > 1];

\\ The coordinates generate the field if some combination of them does.
is_primitive(P) = #[t | t <- [1009, 7919], poldegree(minpoly(Mod(subst(Pol(P, x), x, t), F))) == poldegree(F)] > 0;

conjugates() = my([nf, back] = monic_field()); subst(nfgaloisconj(nf), a, back) / polcoef(back, 1);

\\ The coefficients of each coordinate in turn, from the highest power down.
order_key(P) = concat([vector(poldegree(F), i, polcoef(y, poldegree(F) - i, a)) | y <- P]);

is_least_conjugate(P, images) = !#[s | s <- images, lex(order_key(lift(subst(P, a, Mod(s, F)))), order_key(P)) < 0];

\\ How many pairs [point, height] have the right height, and come strictly after the one before.
count_sorted(pairs) =
{
  my(H = [height(pair[1]) | pair <- pairs]);
  sum(i = 1, #pairs, abs(pairs[i][2] / H[i] - 1) < 1e-14 && (i == 1 || H[i] > H[i - 1] + 1e-60 ||
    (H[i] > H[i - 1] - 1e-60 && lex(order_key(pairs[i - 1][1]), order_key(pairs[i][1])) < 0)));
}

\\ The y in the field with y^2 + h y = g. NF and BACK are the result of monic_field().
solutions(h, g) =
{
  my(f = subst(lift(Mod(x^2 + h * x - g, F)), a, a / polcoef(BACK, 1)));
  [simplify(subst(lift(y), a, BACK)) | y <- nfroots(NF, f)];
}
