package system

// A Front hides a system's parts from users. sim.System is defined as one, so a tool
// converts what [System.Front] returns to that, and gets back with [Of].
type Front struct{ system *System }

// Front returns the system's front, which is always the same one, or nil for nil.
func (s *System) Front() *Front {
	if s == nil {
		return nil
	}
	return &s.front
}

// Of returns the system behind a *sim.System, or nil for nil.
func Of[F ~struct{ system *System }](front *F) *System {
	if front == nil {
		return nil
	}
	return Front(*front).system
}
