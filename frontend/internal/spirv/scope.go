package spirv

import "github.com/slir-lang/slir/ir"

// carryOut passes each value that is used outside its region through a variable. In SPIR-V a value is in sight
// wherever it dominates, as after the loop that computes it. The pass promote makes results of such variables.
func carryOut(f *ir.Func) {
	c := &carrier{f: f, visible: make([]bool, f.NumIDs())}
	c.show(f.Params, true)
	c.find(f.Body)
	if c.variables != nil {
		c.insert(&f.Body, nil)
		f.Body = append(c.declared, f.Body...)
	}
}

type carrier struct {
	f         *ir.Func
	visible   []bool // by ID
	declared  ir.Region
	variables map[*ir.Value]*ir.Value // by the value that each carries
	loads     map[*ir.Value]ir.Region // by the instruction that they come before
}

func (c *carrier) show(values []*ir.Value, visible bool) {
	for _, v := range values {
		c.visible[v.ID] = visible
	}
}

// find replaces each operand that is out of sight by a load.
func (c *carrier) find(r ir.Region) {
	for _, v := range r {
		for i, arg := range v.Args {
			if arg.ID != 0 && !c.visible[arg.ID] {
				v.Args[i] = c.load(arg, v)
			}
		}
		c.visible[v.ID] = true
		if v.Op.Is(ir.Construct) {
			c.show(v.Ctl.Params, true)
			for _, inner := range v.Ctl.Regions {
				c.find(inner)
			}
			c.show(v.Ctl.Params, false)
			c.show(v.Ctl.Results, true)
		}
	}
	c.show(r, false)
	for _, v := range r {
		if v.Op.Is(ir.Construct) {
			c.show(v.Ctl.Results, false)
		}
	}
}

func (c *carrier) load(x, user *ir.Value) *ir.Value {
	if c.variables == nil {
		c.variables, c.loads = map[*ir.Value]*ir.Value{}, map[*ir.Value]ir.Region{}
	}
	if c.variables[x] == nil {
		variable := c.f.NewValue(ir.OpVar, c.f.Module.Pointer(ir.Local, x.Type))
		variable.Name, variable.Pos, variable.Flags = x.Name, x.Pos, ir.Temporary
		c.variables[x], c.declared = variable, append(c.declared, variable)
	}
	load := c.f.NewValue(ir.OpLoad, x.Type, c.variables[x])
	load.Pos = user.Pos
	c.loads[user] = append(c.loads[user], load)
	return load
}

// insert puts the loads and the stores into a region, which may have the parameters of a loop.
func (c *carrier) insert(r *ir.Region, params []*ir.Value) {
	values := c.store(nil, params...)
	for _, v := range *r {
		values = c.store(append(append(values, c.loads[v]...), v), v)
		if v.Op.Is(ir.Construct) {
			for i := range v.Ctl.Regions {
				c.insert(&v.Ctl.Regions[i], v.Ctl.Params)
			}
			values = c.store(values, v.Ctl.Results...)
		}
	}
	*r = values
}

// store appends a store of each value that is carried.
func (c *carrier) store(to ir.Region, values ...*ir.Value) ir.Region {
	for _, x := range values {
		if variable := c.variables[x]; variable != nil {
			store := c.f.NewValue(ir.OpStore, c.f.Module.Void(), variable, x)
			store.Pos = x.Pos
			to = append(to, store)
		}
	}
	return to
}
