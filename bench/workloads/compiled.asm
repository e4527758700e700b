; A CP/M program in the style of a C compiler's output: arguments on the stack, locals in IX
; frames, results in HL, and a library call to multiply. After PASSES passes it prints, in hex, the
; number of primes, a Fibonacci number and a CRC of what it sorted and sieved.

BDOS            equ     0005h
PRINT_CHARACTER equ     2

PASSES          equ     12
ELEMENTS        equ     256
SIEVE_SIZE      equ     8191
FIBONACCI_OF    equ     20
CRC_BYTES       equ     4096
CRC_POLYNOMIAL  equ     1021h
MULTIPLIER      equ     25173
INCREMENT       equ     13849

array           equ     4000h
flags           equ     array+2*ELEMENTS

; Offsets from IX.
ARG1            equ     4
ARG2            equ     6
LOCAL1          equ     low (0-2)
LOCAL2          equ     low (0-4)
LOCAL3          equ     low (0-6)
LOCAL4          equ     low (0-8)

enter           macro   locals
                push    ix
                ld      ix,0
                add     ix,sp
                rept    locals
                push    af
                endm
                endm

leave           macro
                ld      sp,ix
                pop     ix
                ret
                endm

get             macro   hi,lo,offset
                ld      lo,(ix+offset)
                ld      hi,(ix+offset+1)
                endm

put             macro   offset
                ld      (ix+offset),l
                ld      (ix+offset+1),h
                endm

increment       macro   offset
                local   done
                inc     (ix+offset)
                jr      nz,done
                inc     (ix+offset+1)
done:
                endm

; Sets the carry if the word at `offset` is below `limit`.
below           macro   offset,limit
                ld      a,(ix+offset)
                sub     low limit
                ld      a,(ix+offset+1)
                sbc     a,high limit
                endm

argument        macro   value
                ld      hl,value
                push    hl
                endm

                org     0100h

PASS            equ     LOCAL1
main:           enter   1
                ld      (ix+PASS),PASSES
main_pass:      call    sieve
                ld      (primes),hl
                argument FIBONACCI_OF
                call    fibonacci
                pop     af
                ld      (number),hl
                call    fill
                call    sort
                argument CRC_BYTES
                argument array
                call    crc
                pop     af
                pop     af
                dec     (ix+PASS)
                jr      nz,main_pass
                ld      hl,(primes)
                call    print_word
                ld      hl,(number)
                call    print_word
                ld      hl,(checksum)
                call    print_word
                leave

; Counts the odd primes; flags[n] stands for 2n+3.
INDEX           equ     LOCAL1
COUNT           equ     LOCAL2
PRIME           equ     LOCAL3
MULTIPLE        equ     LOCAL4
sieve:          enter   4
                ld      hl,0
                put     INDEX
                put     COUNT
                ld      bc,SIEVE_SIZE
                ld      hl,flags
sieve_set:      ld      (hl),1
                inc     hl
                dec     bc
                ld      a,b
                or      c
                jr      nz,sieve_set
sieve_test:     get     d,e,INDEX
                ld      hl,flags
                add     hl,de
                ld      a,(hl)
                or      a
                jr      z,sieve_next
                increment COUNT
                ld      hl,3
                add     hl,de
                add     hl,de
                put     PRIME
sieve_strike:   add     hl,de
                put     MULTIPLE
                below   MULTIPLE,SIEVE_SIZE
                jr      nc,sieve_next
                ld      de,flags
                add     hl,de
                ld      (hl),0
                get     h,l,MULTIPLE
                get     d,e,PRIME
                jr      sieve_strike
sieve_next:     increment INDEX
                below   INDEX,SIEVE_SIZE
                jr      c,sieve_test
                get     h,l,COUNT
                leave

; fibonacci(n), by double recursion.
FIRST           equ     LOCAL1
fibonacci:      enter   1
                get     h,l,ARG1
                below   ARG1,2
                jr      c,fibonacci_end
                dec     hl
                push    hl
                call    fibonacci
                pop     af
                put     FIRST
                get     h,l,ARG1
                dec     hl
                dec     hl
                push    hl
                call    fibonacci
                pop     af
                get     d,e,FIRST
                add     hl,de
fibonacci_end:  leave

; Fills the array from a linear congruential generator.
fill:           enter   1
                ld      hl,0
                put     INDEX
fill_next:      ld      bc,(seed)
                ld      de,MULTIPLIER
                call    multiply
                ld      de,INCREMENT
                add     hl,de
                ld      (seed),hl
                ex      de,hl
                get     h,l,INDEX
                add     hl,hl
                ld      bc,array
                add     hl,bc
                ld      (hl),e
                inc     hl
                ld      (hl),d
                increment INDEX
                below   INDEX,ELEMENTS
                jr      c,fill_next
                leave

; HL = BC * DE
multiply:       ld      hl,0
                ld      a,b
                ld      b,16
multiply_bit:   add     hl,hl
                rl      c
                rla
                jr      nc,multiply_next
                add     hl,de
multiply_next:  djnz    multiply_bit
                ret

; Insertion sort, with a call for each comparison.
HOLE            equ     LOCAL2
KEY             equ     LOCAL3
sort:           enter   3
                ld      hl,1
                put     INDEX
sort_take:      get     h,l,INDEX
                add     hl,hl
                ld      de,array
                add     hl,de
                put     HOLE
                ld      a,(hl)
                inc     hl
                ld      h,(hl)
                ld      l,a
                put     KEY
sort_shift:     below   HOLE,(array+2)
                jr      c,sort_place
                get     h,l,HOLE
                dec     hl
                ld      d,(hl)
                dec     hl
                ld      e,(hl)
                push    de
                get     h,l,KEY
                push    hl
                call    less
                pop     af
                pop     de
                bit     0,l
                jr      z,sort_place
                get     h,l,HOLE
                ld      (hl),e
                inc     hl
                ld      (hl),d
                ld      bc,-3
                add     hl,bc
                put     HOLE
                jr      sort_shift
sort_place:     get     h,l,HOLE
                get     d,e,KEY
                ld      (hl),e
                inc     hl
                ld      (hl),d
                increment INDEX
                below   INDEX,ELEMENTS
                jr      c,sort_take
                leave

; less(a, b), unsigned.
less:           enter   0
                get     h,l,ARG1
                get     d,e,ARG2
                xor     a
                sbc     hl,de
                ld      h,a
                rla
                ld      l,a
                leave

; crc(bytes, count) adds to `checksum`, a bit at a time.
SUM             equ     LOCAL1
BITS            equ     LOCAL2
crc:            enter   2
                ld      hl,(checksum)
                put     SUM
crc_byte:       get     h,l,ARG1
                ld      a,(hl)
                xor     (ix+SUM+1)
                ld      (ix+SUM+1),a
                increment ARG1
                ld      (ix+BITS),8
crc_bit:        sla     (ix+SUM)
                rl      (ix+SUM+1)
                jr      nc,crc_next
                ld      a,(ix+SUM)
                xor     low CRC_POLYNOMIAL
                ld      (ix+SUM),a
                ld      a,(ix+SUM+1)
                xor     high CRC_POLYNOMIAL
                ld      (ix+SUM+1),a
crc_next:       dec     (ix+BITS)
                jr      nz,crc_bit
                get     h,l,ARG2
                dec     hl
                put     ARG2
                ld      a,h
                or      l
                jr      nz,crc_byte
                get     h,l,SUM
                ld      (checksum),hl
                leave

; Prints HL as four digits and a space.
print_word:     ld      b,4
print_digit:    xor     a
                rept    4
                add     hl,hl
                rla
                endm
                add     a,'0'
                cp      '9'+1
                jr      c,print_it
                add     a,'A'-'9'-1
print_it:       call    print_a
                djnz    print_digit
                ld      a,' '
print_a:        push    bc
                push    hl
                ld      e,a
                ld      c,PRINT_CHARACTER
                call    BDOS
                pop     hl
                pop     bc
                ret

seed:           dw      1
checksum:       dw      0
primes:         dw      0
number:         dw      0
