package equation

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/internal/integrate"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/expr"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

// Limits on one model.
const (
	maxStates  = 500
	maxEntries = 2000    // in any other section
	maxParts   = 100_000 // of all expressions together
	maxErrors  = 100     // after which expressions go unchecked
)

// settingNames are the keys that become parameters, in their order there.
var settingNames = []string{"method", "time", "burn_in", "extinction_threshold", "max_steps", "dt", "rtol", "atol"}

// discreteSettings is how many of settingNames apply to updates.
const discreteSettings = 5

// A reader builds a model, recording every mistake that it can.
type reader struct {
	*yamlread.Reader
	m      *model
	node   *yaml.Node
	fields map[string]*yaml.Node
	kind   string // events, rates or update

	vars  []expr.Var // by slot
	needs []needs    // by slot
	slots map[string]int
	roles []string // by slot: "a parameter", …
	parts int
}

// Read reads a model's mapping. After a mistake, recorded in r, it returns nil.
func Read(r *yamlread.Reader, node *yaml.Node) engine.Model {
	before := len(*r.Errs)
	rd := &reader{Reader: r, m: new(model), node: node, slots: map[string]int{}}
	rd.fields = r.Fields(node, "the model", append([]string{
		"params", "state", "let", "events", "rates", "noise", "update", "stop", "outputs", "name", "doc",
	}, settingNames...)...)
	if !rd.readKind() {
		return nil
	}
	rd.readParams()
	rd.readSettings()
	states := rd.declareStates()
	if len(states) == 0 {
		return nil
	}
	rd.readLets()
	rd.readStart(states)
	rd.readDynamics()
	rd.readOutputs()
	rd.readTitle()
	if len(*r.Errs) > min(before, maxErrors) {
		return nil
	}
	rd.finish()
	return rd.m
}

func (r *reader) readKind() bool {
	for _, kind := range []string{"events", "rates", "update"} {
		switch n := r.fields[kind]; {
		case n == nil:
		case r.kind != "":
			r.Errorf(n, "the model has both %s and %s; keep one of them", r.kind, kind)
			return false
		case yamlread.IsNull(n) || n.Kind != yaml.ScalarNode && len(n.Content) == 0:
			r.Errorf(n, "%s is empty; say how the states change", kind)
			return false
		default:
			r.kind = kind
		}
	}
	if r.kind == "" {
		r.Errorf(r.node, "the model does not say how its states change; add events, rates or update (or command, for a program)")
	} else if n := r.fields["noise"]; n != nil && r.kind != "rates" {
		r.Errorf(n, "noise goes with rates, not %s; use method sde for events, or draws such as normal(0, sd) in update", r.kind)
	}
	return r.kind != ""
}

// settings lists the settings that this kind of model has.
func (r *reader) settings() []string {
	if r.kind == "update" {
		return settingNames[:discreteSettings]
	}
	return settingNames
}

// section returns a mapping's entries, or none if there are too many.
func (r *reader) section(name string, limit int) []yamlread.Entry {
	entries := r.Mapping(r.fields[name], name)
	if len(entries) > limit {
		r.Errorf(r.fields[name], "%s has %d entries, past the limit of %d; write so large a model as a program", name, len(entries), limit)
		return nil
	}
	return entries
}

// declare gives a user's name the next slot.
func (r *reader) declare(e yamlread.Entry, role string, t expr.Type, n needs) int {
	slot, taken := r.slots[e.Name]
	switch err := expr.CheckName(e.Name); {
	case err != nil:
		r.Add(e.Key, err)
	case e.Name == "t":
		r.Errorf(e.Key, "t is the time, so it cannot be %s; use another name, such as T or t0", role)
	case slices.Contains(r.settings(), e.Name):
		r.Errorf(e.Key, "%s is a setting of every such model, so it cannot be %s; write it beside `state`, or use another name", e.Name, role)
	case taken:
		r.Errorf(e.Key, "%s is already %s; give each its own name", e.Name, r.roles[slot])
	}
	return r.addSlot(expr.Var{Name: e.Name, Type: t}, role, n)
}

// addSlot makes a slot, which expressions cannot use if it has no name.
func (r *reader) addSlot(v expr.Var, role string, n needs) int {
	if _, taken := r.slots[v.Name]; !taken && v.Name != "" {
		r.slots[v.Name] = len(r.vars)
	}
	r.vars, r.roles, r.needs = append(r.vars, v), append(r.roles, role), append(r.needs, n)
	return len(r.vars) - 1
}

func (r *reader) readParams() {
	for _, e := range r.section("params", maxEntries) {
		p, t := engine.Param{Name: e.Name}, expr.Numeric
		if b, ok := yamlread.ParseBool(e.Value.Value); ok {
			p.Kind, t = engine.Bool, expr.Boolean
			if b {
				p.Default.Num = 1
			}
		} else if tree, err := expr.Parse(e.Value.Value); err == nil && len(tree.Args) > 0 && tree.Op != expr.Neg {
			r.Errorf(e.Value, "params.%s is the expression %s; give a number, or move it to let", e.Name, yamlread.Quote(e.Value.Value))
		} else if e.Value.Kind != yaml.ScalarNode {
			r.Errorf(e.Value, "params.%s is %s; give one default here, and vary it in the spec's grid", e.Name, yamlread.Describe(e.Value))
		} else {
			p.Default.Num, _ = r.Number(e.Value, "params."+e.Name)
		}
		r.declare(e, "a parameter", t, 0)
		r.m.desc.Params = append(r.m.desc.Params, p)
	}
	r.m.params = len(r.m.desc.Params)
}

func (r *reader) readSettings() {
	method := engine.Param{Name: "method", Kind: engine.Text, Doc: "how the states are advanced"}
	switch {
	case r.kind == "events":
		method.Choices = []string{"ssa", "tau-leap", "sde", "ode"}
	case r.kind == "update":
		method.Choices = []string{"discrete"}
	case !yamlread.IsNull(r.fields["noise"]):
		method.Choices = []string{"sde", "ode"}
	default:
		method.Choices = []string{"ode"}
	}
	method.Default.Text = method.Choices[0]
	if n := r.fields["method"]; n != nil {
		method.Default.Text, _ = r.Choice(n, "the method of a model with "+r.kind, method.Choices...)
	}
	r.m.desc.Params = append(r.m.desc.Params, method)
	if r.fields["time"] == nil {
		r.Errorf(r.node, "the model does not say when it ends; add a line such as `time: 100`")
	}
	for _, name := range r.settings()[1:] {
		p, n := integrate.Param(name), r.fields[name]
		if x, ok := r.Number(n, name); ok {
			p.Default.Num = x
			if _, err := p.Accept(p.Default); err != nil {
				r.Add(n, err)
			}
		}
		r.m.desc.Params = append(r.m.desc.Params, p)
	}
	for _, name := range settingNames[len(r.settings()):] {
		if n := r.fields[name]; n != nil {
			r.Errorf(n, "%s does not apply to update, which takes steps of 1; remove it, or move it to params", name)
		}
	}
}

func (r *reader) declareStates() []yamlread.Entry {
	before := len(*r.Errs)
	states := r.section("state", maxStates)
	if len(states) == 0 && len(*r.Errs) == before {
		r.Errorf(r.node, "the model has no states; give their starting values, as in `state: {X: 100}`")
	}
	r.addSlot(expr.Var{Name: "t"}, "the time", needsTime)
	for _, e := range states {
		r.declare(e, "a state", expr.Numeric, needsState)
		r.m.desc.States = append(r.m.desc.States, e.Name)
	}
	return states
}

func (r *reader) readStart(states []yamlread.Entry) {
	for _, e := range states {
		r.m.start = append(r.m.start, r.amount(e.Value, "state."+e.Name))
	}
}

// amount reads a number that may depend on the parameters alone.
func (r *reader) amount(n *yaml.Node, what string) amount {
	p := r.number(n, what, false)
	r.refuse(n, what, p, needsTime|needsState|needsDraw, "changes during a run; use only numbers and parameters here")
	return amount{p, what, r.Pos(n)}
}

func (r *reader) readDynamics() {
	m := r.m
	switch r.kind {
	case "events":
		r.readEvents()
	case "rates":
		m.derivative = r.byState("rates", nil)
		if !yamlread.IsNull(r.fields["noise"]) {
			m.noise = r.byState("noise", &expr.Program{Root: &expr.Node{Op: expr.Number}})
		}
	case "update":
		m.update = r.byState("update", nil)
	}
	if n := r.fields["stop"]; n != nil {
		p := r.number(n, "stop", false)
		if p != nil && p.Type != expr.Boolean {
			r.Errorf(n, "stop is a number, not a condition; compare it, as in `%s == 0` or `t >= 10`", m.desc.States[0])
		}
		r.refuse(n, "stop", p, needsDraw, randomLet)
		m.stop = &block{results: []*expr.Program{p}}
	}
}

const randomLet = "is drawn afresh in each update; keep it in a state to use it here"

// state returns the index of the state that an entry names, or -1.
func (r *reader) state(e yamlread.Entry, where string) int {
	i := slices.Index(r.m.desc.States, e.Name)
	if i < 0 {
		r.Errorf(e.Key, "%s in %s is not a state; %s", yamlread.Quote(e.Name), where, diag.Suggest(e.Name, r.m.desc.States))
	}
	return i
}

// byState reads one expression for each state. Without a fallback, each must
// have its own.
func (r *reader) byState(section string, fallback *expr.Program) *block {
	b := &block{results: make([]*expr.Program, len(r.m.desc.States))}
	before := len(*r.Errs)
	for _, e := range r.section(section, maxStates) {
		p := r.number(e.Value, section+"."+e.Name, section == "update")
		if i := r.state(e, section); i >= 0 {
			b.results[i] = p
		}
	}
	clean := len(*r.Errs) == before
	for i, name := range r.m.desc.States {
		if b.results[i] != nil {
			continue
		}
		if b.results[i] = fallback; fallback == nil && clean {
			still := map[string]string{"rates": "0", "update": name}[section]
			r.Errorf(r.fields[section], "%s has nothing for the state %s; add `%s: %s` if it never changes", section, name, name, still)
		}
	}
	return b
}

func (r *reader) readEvents() {
	m := r.m
	m.rates = new(block)
	items := r.List(r.fields["events"], "events")
	if len(items) > maxEntries {
		r.Errorf(r.fields["events"], "there are %d events, past the limit of %d; write so large a model as a program", len(items), maxEntries)
		return
	}
	for j, item := range items {
		what := fmt.Sprintf("event %d", j+1)
		before := len(*r.Errs)
		fields := r.Fields(item, what, "rate", "change", "name")
		if name, ok := r.String(fields["name"], "the name of "+what); ok {
			what += " (" + yamlread.Quote(name) + ")"
		}
		changes := r.Mapping(fields["change"], "the change of "+what)
		if (fields["rate"] == nil || len(changes) == 0) && len(*r.Errs) == before {
			r.Errorf(item, "%s needs a rate and a change; write {rate: r * %[2]s, change: {%[2]s: 1}}", what, m.desc.States[0])
		}
		m.rates.results = append(m.rates.results, r.number(fields["rate"], "the rate of "+what, false))
		event := integrate.Event{Name: what}
		for _, e := range changes {
			event.Changes = append(event.Changes, integrate.Change{State: r.state(e, "the change of "+what)})
			m.changes = append(m.changes, r.amount(e.Value, "the change of "+e.Name+" in "+what))
		}
		m.events = append(m.events, event)
	}
}

func (r *reader) readOutputs() {
	m := r.m
	outputs := integrate.Outputs(m.desc.States...)
	// Keep the main outputs few.
	for i := range m.desc.States {
		outputs[i*integrate.PerState+integrate.Final].Main = i < 4
		outputs[i*integrate.PerState+integrate.Extinct].Main = len(m.desc.States) <= 2 && (r.kind == "events" || m.draws > 0)
	}
	if m.stop != nil {
		outputs = append(outputs,
			engine.Output{Name: "stopped", Kind: engine.Bool, Doc: "whether the stop condition ended the run", Main: true},
			engine.Output{Name: "stop_time", Doc: "when it did; missing otherwise"})
	}
	m.outputs, m.firstOutput = new(block), len(r.vars)
	for _, o := range outputs {
		r.addSlot(expr.Var{Name: o.Name, Type: typeOf[o.Kind]}, "an output", needsState)
	}
	for _, e := range r.section("outputs", maxEntries) {
		if err := expr.CheckName(e.Name); err != nil {
			r.Add(e.Key, err)
		} else if slices.ContainsFunc(outputs, func(o engine.Output) bool { return o.Name == e.Name }) {
			r.Errorf(e.Key, "%s is already an output of this model; remove it, or use another name", e.Name)
		}
		what := "outputs." + e.Name
		o, v := engine.Output{Name: e.Name, Main: true}, expr.Var{Name: e.Name}
		p := r.bind(e.Value, what, r.Expr(e.Value, what), expr.Scope{Missing: true})
		if r.refuse(e.Value, what, p, needsDraw, randomLet); p != nil {
			o.Kind, o.Choices, o.Doc = kindOf[p.Type], p.Labels, strings.Join(strings.Fields(e.Value.Value), " ")
			v.Type, v.Labels = p.Type, p.Labels
		}
		r.addSlot(v, "an output", needsState)
		outputs, m.outputs.results = append(outputs, o), append(m.outputs.results, p)
	}
	m.desc.Outputs = outputs
}

var (
	typeOf = map[engine.Kind]expr.Type{engine.Bool: expr.Boolean}
	kindOf = map[expr.Type]engine.Kind{expr.Boolean: engine.Bool, expr.Textual: engine.Text}
)

func (r *reader) readTitle() {
	d := &r.m.desc
	if d.Name, _ = r.String(r.fields["name"], "name"); strings.TrimSpace(d.Name) == "" {
		d.Name = "equations"
	}
	d.Doc, _ = r.String(r.fields["doc"], "doc")
}
