\\ The rule for shards as docs/shards.md states it, written apart from the engine. F is monic, and NF is its field.
WORD = 2^64;
GOLDEN = 0x9e3779b97f4a7c15;

mix(w) =
{
  w = bitxor(w, w >> 30) * 0xbf58476d1ce4e5b9 % WORD;
  w = bitxor(w, w >> 27) * 0x94d049bb133111eb % WORD;
  bitxor(w, w >> 31);
}

key(items) = my(k = 0); foreach(items, item, k = mix((k + item + GOLDEN) % WORD)); k;

name(b) =
{
  my(f = idealfactor(NF, b), residue = P -> [r | r <- [0..P.p - 1], idealval(NF, a - r, P) > 0][1]);
  vecsort([[f[i, 1].p, residue(f[i, 1]), f[i, 2]] | i <- [1..#f~], f[i, 1].f == 1], lex);
}

cell(y) =
{
  my(real_roots = vecsort([real(z) | z <- ROOTS, imag(z) == 0]));
  my(others = vecsort([z | z <- ROOTS, imag(z) > 0], z -> real(z) + exp(1) * imag(z)));
  my(norms = concat([abs(subst(y, a, z)) | z <- real_roots], [norm(subst(y, a, z)) | z <- others]));
  [logint(max(1, floor(s / (1 + 2^48 / (2^61 - 1)))), 2) | s <- norms[1..#norms - 1]];
}

fingerprint(z) =
{
  my(D = denominator(content(apply(content, NF.zk))));
  my(f = sum(i = 1, poldegree(F), mix(i) * D * polcoef(z, i - 1, a)) % (2^61 - 1));
  min(f, 2^61 - 1 - f);
}

shard(P, B, k) =
{
  my(N = #P - 1, r = NF.r1 + NF.r2 - 1, last = #P);
  while (P[last] == 0, last--);
  my(Y = P[1..last - 1]);
  if (Y == [] || (N == 1 && Y[1] == 0), return(1));
  my(b = idealinv(NF, fold((I, J) -> idealadd(NF, I, J), concat(Y, 1))), m = idealnorm(NF, b));
  my(j = #[c | c <- ideallist(NF, m)[m], lex(name(c), name(b)) < 0]);
  my(share = binomial(r + N * logint(B \ m, 2), r) / ((N + 1)^r * B));
  my(s = min(k, if (N > 1, max(ceil(64 * k * share), ceil((4096 + 32 * k) / B)), r > 0, ceil(32 * k * share), 1)));
  my(depth = min(#Y - 1, ceil(16 / (logint(B, 2) + 1))));
  my(items = if (N == 1, cell(Y[1]), [fingerprint(m * y) | y <- Y[1..depth]]));
  1 + (m * GOLDEN % WORD * k \ WORD + j % poldegree(F) * s + key(concat(items, 2 * m)) % s) % k;
}
