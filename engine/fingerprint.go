package engine

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"

	"github.com/ecosweep/ecosweep/internal/fmath"
)

// Fingerprint digests a few thousand results of the random streams, samplers
// and elementary functions, in under a millisecond. Machines whose fingerprints
// differ would give different numbers for the same replicate.
func Fingerprint() string {
	var results []byte
	r := NewStream(1, Key{2, 3}, 4).Rand(5)
	for range 256 {
		u, z := r.Float64(), r.Normal()
		size := fmath.Exp(float64(3 * z))
		lgamma, _ := fmath.Lgamma(size)
		for _, x := range [...]float64{
			u, z, size, lgamma, fmath.Expm1(z), fmath.Log(size), fmath.Log1p(u), fmath.Log2(size), fmath.Log10(size),
			fmath.Pow(size, z), fmath.Sin(size), fmath.Cos(z), fmath.Tan(size), fmath.Atan(z), fmath.Tanh(z),
			fmath.Erfc(z), fmath.NormalCDF(z), fmath.NormalQuantile(u),
			r.Exponential(), r.Gamma(size), r.Poisson(size), r.Binomial(math.Ceil(100*size), u), r.NegBinomial(size, u),
		} {
			results = binary.LittleEndian.AppendUint64(results, math.Float64bits(x))
		}
	}
	sum := sha256.Sum256(results)
	return hex.EncodeToString(sum[:8])
}
