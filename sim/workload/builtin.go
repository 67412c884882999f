package workload

import (
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/workload/internal/airline"
	"github.com/tpfsim/tpfsim/sim/workload/internal/cardauth"
	"github.com/tpfsim/tpfsim/sim/workload/internal/debitcredit"
)

// Builtins returns the workloads that come with tpfsim.
func Builtins() []*Workload {
	return []*Workload{DebitCredit(), Airline(), CardAuth()}
}

// DebitCredit returns the classic banking benchmark. A message changes the
// balances of an account, a teller and the teller's branch by one amount, and
// adds a history record, all in one commit scope.
func DebitCredit() *Workload {
	return &Workload{
		Name:    "debit-credit",
		Summary: "updates an account, a teller and a branch, and adds history, in one commit scope",
		Config:  debitcredit.Config(),
		Load:    Load{Rate: 5000, Messages: 200_000, Audit: true},
		Checks:  []Check{{Name: "balances", Run: debitcredit.CheckBalances}},
	}
}

// Airline returns a reservation system on TPFDF. Its messages ask for availability,
// and book, retrieve, change and cancel passenger records. A few flights take a
// large share of the bookings, and sell out.
func Airline() *Workload {
	return &Workload{
		Name:    "airline",
		Summary: "books, retrieves, changes and cancels seats in TPFDF files with indexes and B+Trees",
		Config:  airline.Config(),
		Load: Load{Rate: 2000, Messages: 50_000, Audit: true,
			Mix: []Share{{Program: "AVAL", Weight: 35}, {Program: "BOOK", Weight: 25}, {Program: "RLOC", Weight: 15},
				{Program: "RNAM", Weight: 10}, {Program: "CHNG", Weight: 7}, {Program: "CNCL", Weight: 8}}},
		Checks: []Check{
			{Name: "capacity", Run: airline.InECB(airline.CheckCapacity)},
			{Name: "seats", Run: airline.InECB(airline.CheckSeats)},
			{Name: "indexes", Run: airline.InECB(airline.CheckIndexes)},
			{Name: "locators", Run: airline.InECB(airline.CheckLocators)},
		},
	}
}

// CardAuth returns the card authorization workload. A purchase looks its card up in
// a KSDS, and the account's other cards through a path. If the limit allows, it
// charges the account and credits a merchant in one commit scope. A payment makes
// room under the limit again.
//
// It uses a stored system's own cards if they are laid out as those of AWS
// CardDemo are, and otherwise draws some from the seed.
func CardAuth() *Workload {
	return &Workload{
		Name:    "cardauth",
		Summary: "looks up a card and its account's other cards in VSAM, checks the limit, and charges the account in a commit scope",
		Config:  cardauth.Config(),
		Load:    Load{Rate: 600, Messages: 50_000, Mix: []Share{{Program: "AUTH", Weight: 9}, {Program: "PAYM", Weight: 1}}, Audit: true},
		SetUp:   func(s *sim.System) error { return s.Do(cardauth.SetUp) },
		Checks:  []Check{{Name: "charges", Run: cardauth.CheckCharges}, {Name: "limits", Run: cardauth.CheckLimits}},
	}
}
