package airline

import (
	"errors"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// NearlySoldOut counts the cabins with two seats left, or fewer.
func NearlySoldOut(sys *sim.System) (cabins int, err error) {
	err = InECB(func(s *Checker) error {
		return s.eachCabin(func(_ segment, seats, sold int) error {
			if sold >= seats-2 {
				cabins++
			}
			return nil
		})
	})(sys)
	return cabins, err
}

// Damages returns programs that damage the files, by what a check must then say.
func Damages() map[string]ecb.Program {
	onFirst := func(file string, change func(*tpfdf.File) error) ecb.Program {
		return func(e *ecb.ECB) error {
			return tpfdf.Use(e, file, func(f *tpfdf.File) error {
				_, err := f.Dfred()
				return errors.Join(err, change(f))
			}, tpfdf.Hold, tpfdf.Ord(0))
		}
	}
	modify := func(at int, op tpfdf.Operation, value ...byte) func(*tpfdf.File) error {
		return func(f *tpfdf.File) error { return f.Dfmod(tpfdf.Changes{{At: 2 + at, Op: op, Value: value}}) }
	}
	remove := func(f *tpfdf.File) error { return f.Dfdel() }
	return map[string]ecb.Program{
		"capacity: flight 0, cabin 0 has sold":  onFirst(inventoryFile, modify(seatsAt, tpfdf.Move, 0, 0)),
		"seats: flight 0, cabin 0 has sold 0":   onFirst(inventoryFile, remove),
		"seats: flight 0, cabin 0 has sold 19 ": onFirst(inventoryFile, modify(soldAt, tpfdf.Move, 0, 19)),
		"but the flights list the passenger on": onFirst(listFile, modify(1+passengerLen, tpfdf.Xor, 1)),
		"indexes: IR02SR has":                   onFirst(nameIndex, remove),
		"leads to the record of": onFirst(locatorIndex, func(f *tpfdf.File) error {
			reference := f.Rec()[1:entryKeyAt]
			_, err := f.Dfred()
			return errors.Join(err, modify(1, tpfdf.Move, reference...)(f))
		}),
		"locators: booking": func(e *ecb.ECB) error {
			last := e.Glob(lastLocator)
			e.Glmod(ecb.Global1)
			last.SetUint32(0, 1)
			e.Filkw(ecb.FilkwRestore+ecb.FilkwField, lastLocator)
			return nil
		},
	}
}
