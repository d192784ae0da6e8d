# Křivan & Sirot (2002), Fig. 6: the priority effect along a transect of Fig. 3E
#
# N is held at 7.5 while P rises from 0. Where there are two ideal free
# distributions (IFDs) the animals keep the one they have, until it vanishes and
# they jump to the other.
model: ifd-map
params: {sigma: 0.33, N: 7.5, first: N, r_N1: 3, r_N2: 2, r_P1: 4, r_P2: 1}
grid:
  P: {from: 0, to: 20, step: 0.05}
derive:
  alpha: 3 / 4 * (1 - sigma) / sigma
  beta: 4 / 7 * (1 - sigma) / sigma
  K_N1: 5 / sigma
  K_N2: 3 / sigma
  K_P1: 4 / sigma
  K_P2: 3 / sigma

expect:
  - name: A few P take habitat 1, and N uses both
    where: P <= 2
    each: ifd_case == "b"
  - name: Of two IFDs, the animals keep the one they came with
    where: 6 <= P <= 12
    each: ifd_count == 2 and share_N_transect == share_N_alt and share_P_transect == share_P_alt
  - name: In the end N jumps to habitat 1
    where: P >= 18
    each: ifd_case == "e" and share_N_transect == 1

plots:
  - title: Fig. 6. Preferences along the transect N = 7.5
    output: [share_N_transect, share_P_transect]
    x: P
    y_label: Preference for habitat 1
  - title: Both branches for N
    output: [share_N, share_N_alt]
    x: P
    y_label: Preference of N for habitat 1
