// Package catalog stores the names in a database: its relations and its prefixes.
//
// The catalog's top block leads to the dictionary and to buckets of relations,
// chosen by a hash of the name. So among thousands of relations, finding one or
// changing one reads a single bucket.
package catalog

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"sync"

	"example.com/trialdb/storage/internal/block"
	"example.com/trialdb/storage/internal/dict"
	"example.com/trialdb/storage/internal/fault"
	"example.com/trialdb/storage/internal/folder"
	"example.com/trialdb/storage/internal/rows"
	"example.com/trialdb/storage/internal/wire"
)

const buckets = 256

type bucket map[string]rows.Header

// Catalog is one version of the catalog. It is safe for concurrent use.
type Catalog struct {
	Dictionary dict.Header
	Prefixes   map[string]string

	source block.Source
	top    block.Ref
	refs   [buckets]block.Ref
	mu     sync.Mutex
	loaded [buckets]bucket
}

func bucketOf(name string) int { return int(crc32.ChecksumIEEE([]byte(name)) % buckets) }

// Open reads the top block. The zero Ref gives an empty catalog.
func Open(source block.Source, top block.Ref) (*Catalog, error) {
	c := &Catalog{source: source, top: top, Prefixes: map[string]string{}}
	if top.IsZero() {
		return c, nil
	}
	data, err := source.Get(top)
	if err != nil {
		return nil, err
	}
	in := &wire.Reader{Rest: data}
	if format := in.Uint(); format > folder.Format {
		return nil, fmt.Errorf("%w: its catalog has format %d, and this version of trial reads up to format %d",
			fault.ErrNewerFormat, format, folder.Format)
	}
	c.Dictionary = dict.ReadHeader(in)
	for range in.Count() {
		prefix := in.Text()
		c.Prefixes[prefix] = in.Text()
	}
	for range in.Count() {
		b := in.Uint() % buckets
		c.refs[b] = block.ReadRef(in)
	}
	return c, in.Err("the catalog")
}

// Top returns the block that the catalog was opened at.
func (c *Catalog) Top() block.Ref { return c.top }

// Free frees the catalog's own blocks.
func (c *Catalog) Free(sink block.Sink) {
	for _, ref := range c.refs {
		sink.Free(ref)
	}
	sink.Free(c.top)
}

// bucket returns a bucket, which nobody may change.
func (c *Catalog) bucket(b int) (bucket, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.loaded[b] != nil || c.refs[b].IsZero() {
		return c.loaded[b], nil
	}
	data, err := c.source.Get(c.refs[b])
	if err != nil {
		return nil, err
	}
	in := &wire.Reader{Rest: data}
	relations := bucket{}
	for range in.Count() {
		name := in.Text()
		relations[name] = rows.ReadHeader(in)
	}
	if err := in.Err("a list of relations"); err != nil {
		return nil, err
	}
	c.loaded[b] = relations
	return relations, nil
}

// Find returns a relation's header, if there is such a relation.
func (c *Catalog) Find(name string) (h rows.Header, found bool, err error) {
	relations, err := c.bucket(bucketOf(name))
	h, found = relations[name]
	return h, found, err
}

// Each visits every relation, in no particular order.
func (c *Catalog) Each(visit func(name string, h rows.Header)) error {
	for b := range buckets {
		relations, err := c.bucket(b)
		if err != nil {
			return err
		}
		for name, h := range relations {
			visit(name, h)
		}
	}
	return nil
}

// Update is the difference from one version to the next.
type Update struct {
	Dictionary dict.Header
	Prefixes   map[string]string       // all of them
	Relations  map[string]*rows.Header // those that change; nil drops one
}

// Write writes the next version, frees what it replaces, and returns its top block.
func (c *Catalog) Write(sink block.Sink, u Update) (block.Ref, error) {
	var changed [buckets]bucket
	for name, h := range u.Relations {
		b := bucketOf(name)
		if changed[b] == nil {
			old, err := c.bucket(b)
			if err != nil {
				return block.Ref{}, err
			}
			changed[b] = bucket{}
			maps.Copy(changed[b], old)
		}
		if delete(changed[b], name); h != nil {
			changed[b][name] = *h
		}
	}
	var list []byte
	var count uint64
	for b, ref := range c.refs {
		if changed[b] != nil {
			sink.Free(ref)
			var err error
			if ref, err = changed[b].write(sink); err != nil {
				return block.Ref{}, err
			}
		}
		if !ref.IsZero() {
			list = ref.Append(binary.AppendUvarint(list, uint64(b)))
			count++
		}
	}
	data := u.Dictionary.Append(binary.AppendUvarint(nil, folder.Format))
	data = binary.AppendUvarint(data, uint64(len(u.Prefixes)))
	for _, prefix := range slices.Sorted(maps.Keys(u.Prefixes)) {
		data = wire.AppendString(wire.AppendString(data, prefix), u.Prefixes[prefix])
	}
	sink.Free(c.top)
	return sink.Put(append(binary.AppendUvarint(data, count), list...))
}

func (b bucket) write(sink block.Sink) (block.Ref, error) {
	if len(b) == 0 {
		return block.Ref{}, nil
	}
	data := binary.AppendUvarint(nil, uint64(len(b)))
	for _, name := range slices.Sorted(maps.Keys(b)) {
		data = b[name].Append(wire.AppendString(data, name))
	}
	return sink.Put(data)
}
