package equation

import (
	"crypto/sha256"
	"fmt"
	"io"
	"slices"
	"strconv"
	"sync"

	"github.com/ecosweep/ecosweep/engine/internal/integrate"
	"github.com/ecosweep/ecosweep/internal/expr"
)

// version changes whenever this package changes a model's numbers.
const version = "1"

// finish readies a correct model for running: it moves all that is fixed for a
// point out of the steps, and gives each block only the lets that it uses.
func (r *reader) finish() {
	m := r.m
	if r.fields["atol"] == nil && m.perCapita() {
		m.desc.Params[m.desc.ParamIndex("atol")].Default.Num = perCapitaAtol
	}
	m.desc.Version = fmt.Sprintf("%s.%s-%x", version, integrate.Version, m.digest())
	if m.desc.Stochastic = strconv.FormatBool(m.draws > 0); m.rates != nil || m.noise != nil {
		m.desc.Stochastic = `method != "ode"`
	}
	var changing []assignment
	for _, let := range m.lets {
		if r.needs[let.slot] == 0 {
			m.fixed = append(m.fixed, let)
		} else {
			changing = append(changing, let)
		}
	}
	for _, let := range changing {
		r.hoist(let.program)
	}
	for _, b := range []*block{m.rates, m.derivative, m.noise, m.update, m.stop} {
		if b == nil {
			continue
		}
		for _, p := range b.results {
			n := r.hoist(p)
			m.timed = m.timed || n&needsTime != 0
			m.switches = m.switches || n&needsSwitch != 0 && b != m.stop
		}
		b.useLets(changing)
	}
	m.outputs.useLets(changing)
	m.slots = len(r.vars)
	for _, method := range m.desc.Params[m.params].Choices {
		m.kernels = append(m.kernels, sync.OnceValue(func() *integrate.Kernel { return m.compile(integrate.Method(method)) }))
	}
}

// hoist replaces the parts of p that depend on the parameters alone with slots
// that are filled once for each point. It returns p's needs.
func (r *reader) hoist(p *expr.Program) needs {
	var visit func(n *expr.Node) needs
	visit = func(n *expr.Node) needs {
		var below needs
		var fixed []*expr.Node
		for _, arg := range n.Args {
			own := visit(arg)
			if below |= own; own == 0 {
				fixed = append(fixed, arg)
			}
		}
		own := r.combine(n, below)
		if own != 0 {
			for _, arg := range fixed {
				r.fix(arg)
			}
		}
		return own
	}
	own := visit(p.Root)
	if own == 0 {
		r.fix(p.Root)
	}
	return own
}

func (r *reader) fix(n *expr.Node) {
	if len(n.Args) > 0 {
		slot := r.addSlot(expr.Var{}, "", 0)
		r.m.fixed = append(r.m.fixed, assignment{slot, &expr.Program{Root: new(*n)}})
		*n = expr.Node{Op: expr.Name, Slot: slot}
	}
}

// useLets keeps those of the lets, in order, that b's results depend on.
func (b *block) useLets(lets []assignment) {
	used := map[int]bool{}
	mark := func(n *expr.Node) {
		if n.Op == expr.Name {
			used[n.Slot] = true
		}
	}
	for _, p := range b.results {
		p.Root.Walk(mark)
	}
	for _, let := range slices.Backward(lets) {
		if used[let.slot] {
			let.program.Root.Walk(mark)
			b.lets = append(b.lets, let)
		}
	}
	slices.Reverse(b.lets)
}

// digest identifies the model's meaning, whatever its comments and spacing.
func (m *model) digest() []byte {
	h := sha256.New()
	for _, p := range m.desc.Params {
		fmt.Fprintf(h, "param %q %s %v %q\n", p.Name, p.Kind, p.Default.Num, p.Default.Text)
	}
	for _, o := range m.desc.Outputs {
		fmt.Fprintf(h, "output %q %s %q\n", o.Name, o.Kind, o.Choices)
	}
	for _, e := range m.events {
		fmt.Fprint(h, "event")
		for _, c := range e.Changes {
			fmt.Fprint(h, " ", c.State)
		}
	}
	for _, a := range slices.Concat(m.start, m.changes) {
		spell(h, a.program.Root)
	}
	for _, let := range m.lets {
		fmt.Fprintf(h, "\nlet %d", let.slot)
		spell(h, let.program.Root)
	}
	for _, b := range []*block{m.rates, m.derivative, m.noise, m.update, m.stop, m.outputs} {
		fmt.Fprint(h, "\nblock")
		for i := 0; b != nil && i < len(b.results); i++ {
			spell(h, b.results[i].Root)
		}
	}
	return h.Sum(nil)[:6]
}

func spell(w io.Writer, root *expr.Node) {
	root.Walk(func(n *expr.Node) {
		if n.Op == expr.Number {
			fmt.Fprintf(w, " %v", n.Num)
		} else {
			fmt.Fprintf(w, " (%d %s %d)", n.Op, n.Name, n.Slot)
		}
	})
}
