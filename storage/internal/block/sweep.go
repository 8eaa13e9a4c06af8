package block

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/dgraph-io/badger/v4"

	"example.com/trialdb/storage/internal/wire"
)

// sweep deletes the blocks that a killed writer left behind.
func (d *Disk) sweep() error {
	if err := d.sweepFreed(); err != nil {
		return err
	}
	return d.sweepUncommitted()
}

// sweepUncommitted deletes the blocks of a write that did not commit.
func (d *Disk) sweepUncommitted() error {
	var numbers []uint64
	err := d.db.View(func(txn *badger.Txn) (err error) {
		defer catch(&err)
		it := txn.NewIterator(badger.IteratorOptions{})
		defer it.Close()
		for it.Seek(key(d.root.next)); it.Valid(); it.Next() {
			if number := binary.BigEndian.Uint64(it.Item().Key()); number >= d.root.next && number != rootNumber {
				numbers = append(numbers, number)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return d.remove(numbers)
}

// sweepFreed deletes the blocks that the last commit freed, if they were too many
// for its own transaction. Their list goes last, so its absence means all is done.
func (d *Disk) sweepFreed() error {
	list := d.root.garbage
	if list.IsZero() {
		return nil
	}
	var in wire.Reader
	err := d.db.View(func(txn *badger.Txn) (err error) {
		if _, err = appendValue(nil, txn, list.Number); err == nil {
			in.Rest, err = get(txn, list)
		}
		return err
	})
	if errors.Is(err, badger.ErrKeyNotFound) {
		return nil
	} else if err != nil {
		return err
	}
	var numbers []uint64
	var last uint64
	for range in.Count() {
		last += in.Uint()
		numbers = append(numbers, last)
	}
	if err := in.Err("the list of freed blocks"); err != nil {
		return err
	}
	for part := range list.parts() {
		numbers = append(numbers, list.Number+part)
	}
	return d.remove(numbers)
}

func (d *Disk) remove(numbers []uint64) error {
	for batch := range slices.Chunk(numbers, batchKeys) {
		// Deleting asks for little room, so that it still works after a write was refused for lack of it.
		if err := d.folder.Reserve(int64(len(batch)) * 2 * keyBytes); err != nil {
			return err
		}
		if err := d.transact(nil, batch); err != nil {
			return err
		}
	}
	return nil
}
