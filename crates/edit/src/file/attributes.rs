//! Giving a new file the owner, the extended attributes and the mode of the one that it replaces.

use std::fs::{File, Metadata, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

use xattr::FileExt;

const SET_USER_ID: u32 = 0o4000;
const SET_GROUP_ID: u32 = 0o2000;

/// Copies from `old`, whose metadata is `about`, all that the system allows.
///
/// # Errors
/// Any other refusal, such as a lack of room for an attribute.
pub(super) fn copy(old: &File, about: &Metadata, new: &File) -> io::Result<()> {
    // The owner goes first, since to change it clears the set-id bits and some attributes.
    if fchown(new, Some(about.uid()), Some(about.gid())).is_err() {
        where_allowed(fchown(new, None, Some(about.gid())))?;
    }
    let names = |file: &File| where_allowed(file.list_xattr()).map(|it| it.into_iter().flatten());
    let wanted: Vec<_> = names(old)?.collect();
    // A new file inherits its directory's access list, which the old one may not have had.
    for name in names(new)?.filter(|name| !wanted.contains(name)) {
        where_allowed(new.remove_xattr(name))?;
    }
    for name in wanted {
        if let Some(value) = where_allowed(old.get_xattr(&name))?.flatten() {
            where_allowed(new.set_xattr(name, &value))?;
        }
    }
    // A program must not come to run with the rights of whoever changed it.
    let (owned, mut mode) = (new.metadata()?, about.mode());
    mode &= if owned.uid() == about.uid() { !0 } else { !SET_USER_ID };
    mode &= if owned.gid() == about.gid() { !0 } else { !SET_GROUP_ID };
    match new.set_permissions(Permissions::from_mode(mode)) {
        // On a file system without modes, both files have the same.
        Err(_) if owned.mode() == mode => Ok(()),
        result => result,
    }
}

/// None if the user or the file system cannot do such a thing.
fn where_allowed<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match result {
        Err(error) if matches!(error.kind(), PermissionDenied | Unsupported | InvalidInput) => {
            Ok(None)
        }
        result => result.map(Some),
    }
}
