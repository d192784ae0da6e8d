package engine

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
)

var registry = struct {
	sync.Mutex
	models map[string]Model
}{models: map[string]Model{}}

// Register makes a model available to specs by its name. It panics if the name
// is taken or the description is inconsistent.
func Register(m Model) {
	d := m.Describe()
	if err := d.check(); err != nil {
		panic(fmt.Sprintf("engine: model %q: %v", d.Name, err))
	}
	registry.Lock()
	defer registry.Unlock()
	if registry.models[d.Name] != nil {
		panic(fmt.Sprintf("engine: model %q is registered twice", d.Name))
	}
	registry.models[d.Name] = m
}

// Lookup returns the registered model of that name.
func Lookup(name string) (Model, bool) {
	registry.Lock()
	defer registry.Unlock()
	m, ok := registry.models[name]
	return m, ok
}

// Names lists the registered models alphabetically.
func Names() []string {
	registry.Lock()
	defer registry.Unlock()
	return slices.Sorted(maps.Keys(registry.models))
}

func (d *Description) check() error {
	if d.Name == "" || d.Version == "" || len(d.Outputs) == 0 {
		return errors.New("it needs a name, a version and at least one output")
	}
	for i, p := range d.Params {
		if p.Name == "" || d.ParamIndex(p.Name) != i {
			return fmt.Errorf("parameter %d needs a name of its own", i+1)
		}
		if _, err := p.Accept(p.Default); err != nil {
			return fmt.Errorf("the default of %w", err)
		}
	}
	for i, o := range d.Outputs {
		if o.Name == "" || d.OutputIndex(o.Name) != i {
			return fmt.Errorf("output %d needs a name of its own", i+1)
		}
		if o.Kind == Text && len(o.Choices) == 0 {
			return fmt.Errorf("text output %s needs its choices", o.Name)
		}
	}
	return nil
}
