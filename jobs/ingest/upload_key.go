package ingest

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha256"
	"fmt"

	"laurel/db"
	"laurel/db/catalog"
)

// UploadKey decrypts the files of one upload. They wait in the database, so that
// any process can import them, but may have patrons' details: so they are
// encrypted, and only the uploader is given the key.
type UploadKey string

func (k UploadKey) cipher() (cipher.AEAD, error) {
	key := sha256.Sum256([]byte(k))
	block, err := aes.NewCipher(key[:])
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

// position is a piece's associated data, so that one piece cannot be substituted for another.
func position(id catalog.ImportID, piece db.UploadPiece) []byte {
	return fmt.Appendf(nil, "%d/%d/%d", id, piece.File, piece.Piece)
}

func (k UploadKey) encrypt(id catalog.ImportID, piece db.UploadPiece, content []byte) ([]byte, error) {
	aead, err := k.cipher()
	if err != nil {
		return nil, err
	}
	return aead.Seal(nil, nil, content, position(id, piece)), nil
}

func (k UploadKey) open(id catalog.ImportID, piece db.UploadPiece) ([]byte, error) {
	aead, err := k.cipher()
	if err != nil {
		return nil, err
	}
	return aead.Open(nil, nil, piece.Content, position(id, piece))
}
