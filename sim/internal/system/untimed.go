package system

// dropCosts replaces every setting that decides how long work takes, or in what order
// I/O ends. One module serves all records in turn, so it also makes no difference where
// a record lies, or whether it has a duplicate.
func (m *model) dropCosts() {
	c, standard, free := &m.config, Config{}.withDefaults(), Constant(0)
	c.CallCost, c.IPLTime, c.VFA = free, standard.IPLTime, standard.VFA
	c.DASD = DASD{Modules: 1, Service: free, Recopy: free}
	m.layout.UsesVFA = false
}
