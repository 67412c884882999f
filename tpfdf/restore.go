package tpfdf

import (
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
)

// Dfrst puts a copy back. The subfile at an address keeps its prime block but gets
// the copy's LRECs, and the copy is deleted as by [Relfc]. Both are written at once, in detac
// mode too. The slot then goes on with the restored subfile.
//
//   - The access options name the copy; by default it is the slot's subfile.
//   - [Seq] refuses, with [ErrSequence], a target changed since [File.Dfcpy] copied it.
//   - [Flip] leaves the target's former LRECs in the copy, instead of deleting it.
func (f *File) Dfrst(to dasd.Address, opts ...Option) error {
	return f.call(dfrst, opts, func(o *options) error {
		f.checkScope()
		source, err := f.use(o.access)
		if err != nil {
			return err
		}
		if err := f.checkTarget(source, to); err != nil {
			return err
		}
		from, err := source.collectWithNodes()
		if err != nil {
			return err
		}
		target, old, err := f.openTarget(source, from.items, to, f.db.e.Holds(to))
		if err != nil {
			return err
		}
		if now := Seq(target.prime.Sequence()); o.has(hasSeq) && now != Seq(o.number) {
			err = fmt.Errorf("%w: the sequence number of %s is %d, not %d", ErrSequence, f.db.name(to), now, o.number)
		} else if o.has(Flip) {
			err = source.checkRewrite(old.items)
		} else if !source.private || source.via.given != 0 { // else no index can know of it
			err = f.db.dropReferences(source.def, source.prime.address, source.via, false)
		}
		if err != nil {
			target.unhold()
			return err
		}
		f.db.inScope(target.def.TM, func() { err = restore(source, from, target, old, o.has(Flip)) })
		err = errors.Join(err, f.leave(NoPack))
		f.switchTo(target)
		if f.mode&Hold == 0 {
			target.unhold()
		}
		return err
	})
}

// restore moves LRECs, and the overflow blocks that they are in, from source to
// target. The target's prime block switches chains in one write.
func restore(source *subfile, from contents, target *subfile, old contents, flip bool) error {
	var toTarget, toSource []dasd.Address
	if source.def.OverflowPool == target.def.OverflowPool {
		toTarget = source.giveUpOverflow(&from)
		if flip {
			toSource = target.giveUpOverflow(&old)
		}
	}
	extension := append([]byte{}, target.prime.Extension()...)
	copy(target.prime.Extension(), source.prime.Extension())
	if err := target.rewrite(old, from.items, toTarget); err != nil {
		return err
	}
	target.flushAndWait()
	if !flip {
		return source.discard(from)
	}
	copy(source.prime.Extension(), extension)
	err := source.rewrite(from, old.items, toSource)
	if err == nil {
		source.flush()
	}
	return err
}
